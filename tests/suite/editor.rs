//! `lsp`, through the protocol.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use url::Url;

use crate::support::{BINARY, read, root};

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    uri: String,
    text: String,
}

impl Editor {
    /// The text is not what the file has on disk, if it is there at all.
    fn open(path: &Path, text: &str) -> Editor {
        let mut command = Command::new(BINARY);
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (answers, uri) = (
            BufReader::new(server.stdout.take().unwrap()),
            Url::from_file_path(path).unwrap().to_string(),
        );
        let mut editor = Editor { server, answers, uri: uri.clone(), text: text.into() };
        editor.ask("initialize", json!({ "capabilities": {} }));
        editor.tell("initialized", json!({}));
        editor.tell("textDocument/didOpen", json!({ "textDocument": { "uri": uri, "languageId": "yaml", "version": 1, "text": text } }));
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn next(&mut self) -> Value {
        json!(Message::read(&mut self.answers).unwrap().unwrap())
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        std::iter::repeat_with(|| self.next()).find(|it| it["id"] == 1).unwrap()["result"].take()
    }

    /// With the cursor at the end of the last place where `words` stand.
    fn ask_at(&mut self, method: &str, words: &str) -> Value {
        let before = &self.text[..self.text.rfind(words).unwrap() + words.len()];
        let position = json!({ "line": before.lines().count() - 1, "character": before.lines().last().unwrap().encode_utf16().count() });
        self.ask(
            &format!("textDocument/{method}"),
            json!({ "textDocument": { "uri": self.uri }, "position": position }),
        )
    }

    fn replace(&mut self, old: &str, new: &str) -> Value {
        self.text = self.text.replace(old, new);
        self.tell("textDocument/didChange", json!({ "textDocument": { "uri": self.uri, "version": 2 }, "contentChanges": [{ "text": self.text }] }));
        self.errors()
    }

    fn errors(&mut self) -> Value {
        self.next()["params"]["diagnostics"].take()
    }

    fn close(mut self) {
        self.ask("shutdown", Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

fn says(value: &Value, words: &str) -> bool {
    value.to_string().contains(words)
}

#[test]
fn errors_come_and_go_as_one_types() {
    let text = "name: a\nfrom: core\nrules: |\n  (if '\"😀\" ?a ?b) => (begin ?a ?c)\n";
    let mut editor = Editor::open(&root().join("no such folder/é.yaml"), text);
    let errors = editor.errors();
    assert!(says(&errors[0]["message"], "`?c`"), "{errors}");
    assert_eq!(errors[0]["range"]["start"], json!({ "line": 3, "character": 32 }));
    assert_eq!(editor.replace("?c", "?b"), json!([]));
    assert!(says(&editor.ask_at("completion", "(be"), "begin"));
    assert!(says(&editor.ask_at("hover", "(begi"), "(begin "));
    assert!(says(&editor.replace("from: core", "from: [core"), "invalid YAML"));
    assert!(says(&editor.ask_at("hover", "(begi"), "(begin "));
    editor.close();
}

#[test]
fn names_lead_to_the_files_that_declare_them() {
    let path = "examples/bril/analyses/drawing.yaml";
    let mut editor = Editor::open(&root().join(path), &read(path));
    assert_eq!(editor.errors(), json!([]));
    for (words, file, declaration) in
        [("{live-i", "liveness.yaml", "function {live-in"), ("(bloc", "blocks.yaml", "block:")]
    {
        let place = &editor.ask_at("definition", words)[0];
        let path = Url::parse(place["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap();
        let line = read(&path)
            .lines()
            .nth(place["range"]["start"]["line"].as_u64().unwrap() as usize)
            .unwrap()
            .to_owned();
        assert!(path.ends_with(file) && line.contains(declaration), "{place}");
    }
    assert!(says(&editor.ask_at("completion", "{live"), "live-at-exit"));
    assert!(says(&editor.ask_at("hover", "{joi"), "{join (List"));
    editor.close();
}

#[test]
fn grammars_and_languages_are_checked() {
    let slips = [
        ("c.pest", "~ EOI", "~ ends", "rule ends is undefined"),
        ("x86.yaml", "(idiv source:Operand)", "(idiv source:Opernd)", "`Opernd`"),
    ];
    for (file, old, new, complaint) in slips {
        let path = root().join("examples/c").join(file);
        let mut editor = Editor::open(&path, &read(&path));
        assert_eq!(editor.errors(), json!([]));
        let (errors, line) =
            (editor.replace(old, new), editor.text.lines().position(|it| it.contains(new)));
        assert!(says(&errors[0]["message"], complaint), "{errors}");
        assert_eq!(errors[0]["range"]["start"]["line"], json!(line));
        editor.close();
    }
}

#[test]
fn the_files_of_other_tools_are_left_alone() {
    let mut editor = Editor::open(&root().join("build.yaml"), "name: build\njobs: [\n");
    assert_eq!(editor.errors(), json!([]));
    editor.close();
}

#[test]
fn another_scheme_is_another_document_and_nothing_is_served_after_shutdown() {
    let mut editor =
        Editor::open(&root().join("own.yaml"), "name: a\nfrom: core\nrules: (begin ?a) => ?a\n");
    assert_eq!(editor.errors(), json!([]));
    let uri = editor.uri.replace("file://", "git:");
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    assert!(says(&editor.ask_at("hover", "(begi"), "(begin "));
    editor.ask("shutdown", Value::Null);
    editor.send(Request::new(2.into(), "textDocument/hover".into(), Value::Null));
    assert_eq!(editor.next()["error"]["code"], -32600);
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}
