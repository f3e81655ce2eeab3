//! `lsp`: the Language Server Protocol, on standard input and output.

mod places;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notified, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{self as lsp, TextDocumentPositionParams, Uri};
use serde_json::{Value, json};

use self::places::{Places, Word};
use super::Done;
use crate::Registry;
use crate::driver::{Culprit, Failure, panics};
use crate::syntax::{Desk, Diagnostic, canonical};
use crate::workbench::editor::{self, Entry, Sort, Vocabulary};

/// After a change, for the next one.
const LULL: Duration = Duration::from_millis(15);

struct Server {
    registry: Arc<Registry>,
    desk: Desk,
    /// By canonical path.
    open: BTreeMap<PathBuf, Document>,
    places: Places,
    /// Something has changed since the open files were last checked.
    is_outdated: bool,
}

struct Document {
    uri: Uri,
    version: i32,
    /// From the last time that its YAML could be read.
    vocabulary: Vocabulary,
}

pub(super) fn serve(registry: Arc<Registry>) -> Done {
    let lost = |error: &dyn std::fmt::Display| {
        Failure::program(Diagnostic::error(format!(
            "the editor does not follow the protocol: {error}"
        )))
    };
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!(capabilities())).map_err(|it| lost(&it))?;
    let mut server = Server {
        registry,
        desk: Desk::default(),
        open: BTreeMap::new(),
        places: Places::default(),
        is_outdated: false,
    };
    let send = |message: Message| connection.sender.send(message).map_err(|it| lost(&it));
    let mut is_shut_down = false;
    loop {
        // While someone types faster than files are checked, only the last text is.
        let message = match server.is_outdated && !is_shut_down {
            true => connection.receiver.recv_timeout(LULL),
            false => connection.receiver.recv().map_err(Into::into),
        };
        let is_due = matches!(message, Ok(Message::Request(_)))
            || message.as_ref().is_err_and(|it| it.is_timeout());
        if is_due && !is_shut_down && std::mem::take(&mut server.is_outdated) {
            server.check_all().into_iter().try_for_each(|it| send(it.into()))?;
        }
        match message {
            Ok(Message::Request(Request { id, .. })) if is_shut_down => {
                let code = ErrorCode::InvalidRequest as i32;
                send(Response::new_err(id, code, "the server is shut down".into()).into())?;
            }
            Ok(Message::Request(request)) if request.method == asked::Shutdown::METHOD => {
                is_shut_down = true;
                send(Response::new_ok(request.id, ()).into())?;
            }
            Ok(Message::Request(request)) => send(server.answer(request).into())?,
            Ok(Message::Notification(it)) if it.method == notified::Exit::METHOD => break,
            Ok(Message::Notification(notification)) if !is_shut_down => {
                server.note(notification).map_or(Ok(()), |it| send(it.into()))?
            }
            Err(error) if error.is_disconnected() => break,
            _ => {}
        }
    }
    // The protocol asks for status 1 if it ends without `shutdown`.
    let status = if is_shut_down { 0 } else { Culprit::Program as u8 };
    drop(connection);
    threads.join().map(|()| status).map_err(|it| lost(&it))
}

fn capabilities() -> lsp::ServerCapabilities {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let trigger_characters = Some(["(", "{", ":"].map(String::from).into());
    lsp::ServerCapabilities {
        text_document_sync: Some(sync.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters,
            ..Default::default()
        }),
        hover_provider: Some(true.into()),
        definition_provider: Some(lsp::OneOf::Left(true)),
        ..Default::default()
    }
}

impl Server {
    /// Gives what the editor has to be told at once.
    fn note(&mut self, Notification { method, params }: Notification) -> Option<Notification> {
        self.is_outdated |= method.starts_with("textDocument/did");
        let (uri, version, text) = match method.as_str() {
            notified::DidOpenTextDocument::METHOD => {
                let opened = serde_json::from_value::<lsp::DidOpenTextDocumentParams>(params)
                    .ok()?
                    .text_document;
                (opened.uri, opened.version, opened.text)
            }
            notified::DidChangeTextDocument::METHOD => {
                let mut changed =
                    serde_json::from_value::<lsp::DidChangeTextDocumentParams>(params).ok()?;
                (
                    changed.text_document.uri,
                    changed.text_document.version,
                    changed.content_changes.pop()?.text,
                )
            }
            notified::DidCloseTextDocument::METHOD => {
                let uri = serde_json::from_value::<lsp::DidCloseTextDocumentParams>(params)
                    .ok()?
                    .text_document
                    .uri;
                let path = places::path(&uri)?;
                self.desk.unsaved.remove(&path);
                return self.open.remove(&path).map(|_| publish(uri, None, vec![]));
            }
            _ => return None,
        };
        let path = places::path(&uri)?;
        self.desk.unsaved.insert(path.clone(), text);
        self.open
            .entry(path)
            .or_insert(Document { uri, version, vocabulary: Vocabulary::default() })
            .version = version;
        None
    }

    /// A change to one file may mend or break any other.
    fn check_all(&mut self) -> Vec<Notification> {
        let mut notifications = Vec::new();
        for (path, Document { uri, version, .. }) in &self.open {
            let found =
                self.desk.serve(|| panics::catch(|| editor::diagnostics(&self.registry, path)));
            let found =
                found.unwrap_or_else(|it| vec![Diagnostic::error(format!("internal error: {it}"))]);
            let is_here = |it: &Diagnostic| {
                it.place().is_some_and(|it| canonical(it.source.name().as_ref()) == *path)
            };
            let mut diagnostics = Vec::new();
            // An error elsewhere keeps this file from being checked, so it is shown at the top.
            for diagnostic in found.iter().filter(|it| is_here(it) || !it.is_warning()) {
                let converted = self.places.diagnostic(diagnostic, is_here(diagnostic));
                diagnostics.extend((!diagnostics.contains(&converted)).then_some(converted));
            }
            notifications.push(publish(uri.clone(), Some(*version), diagnostics));
        }
        self.desk.read.clear();
        notifications
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let answer: fn(&Vocabulary, &Word, &mut Places) -> Value = match method.as_str() {
            asked::Completion::METHOD => complete,
            asked::HoverRequest::METHOD => hover,
            asked::GotoDefinition::METHOD => definition,
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("unknown method `{method}`"),
                );
            }
        };
        let at: TextDocumentPositionParams = match serde_json::from_value(params) {
            Ok(at) => at,
            Err(error) => {
                return Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string());
            }
        };
        let mut find = || {
            let path = places::path(&at.text_document.uri)?;
            let (document, word) =
                (self.open.get_mut(&path)?, Word::at(self.desk.unsaved.get(&path)?, at.position)?);
            if let Ok(Some(vocabulary)) =
                self.desk.serve(|| panics::catch(|| Vocabulary::of(&self.registry, &path)))
            {
                document.vocabulary = vocabulary;
            }
            Some(answer(&document.vocabulary, &word, &mut self.places))
        };
        Response::new_ok(id, find())
    }
}

fn publish(uri: Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) -> Notification {
    Notification::new(
        notified::PublishDiagnostics::METHOD.into(),
        lsp::PublishDiagnosticsParams { uri, diagnostics, version },
    )
}

fn complete(vocabulary: &Vocabulary, word: &Word, _: &mut Places) -> Value {
    let mut items = Vec::<lsp::CompletionItem>::new();
    for entry in vocabulary
        .entries
        .iter()
        .filter(|it| it.sort.follows(word.opening) && !word.text.starts_with('?'))
    {
        let kind = match entry.sort {
            Sort::Form => lsp::CompletionItemKind::CONSTRUCTOR,
            Sort::Function => lsp::CompletionItemKind::FUNCTION,
            Sort::Kind => lsp::CompletionItemKind::CLASS,
        };
        // An editor's own idea of a word may end at a hyphen.
        let edit = lsp::TextEdit { range: word.range, new_text: entry.word.clone() };
        let item = lsp::CompletionItem {
            label: entry.word.clone(),
            kind: Some(kind),
            detail: entry.declaration.lines().next().map(String::from),
            documentation: Some(lsp::Documentation::String(entry.about.clone())),
            text_edit: Some(edit.into()),
            ..Default::default()
        };
        items.extend(items.iter().all(|it| it.label != item.label).then_some(item));
    }
    json!(items)
}

fn hover(vocabulary: &Vocabulary, word: &Word, _: &mut Places) -> Value {
    let describe = |it: &&Entry| format!("```\n{}\n```\n{}", it.declaration, it.about);
    let parts: Vec<_> =
        vocabulary.meanings(&word.text, word.opening).iter().map(describe).collect();
    let contents = lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: parts.join("\n") };
    json!((!parts.is_empty()).then_some(lsp::Hover {
        contents: lsp::HoverContents::Markup(contents),
        range: Some(word.range)
    }))
}

fn definition(vocabulary: &Vocabulary, word: &Word, places: &mut Places) -> Value {
    let entries = vocabulary.meanings(&word.text, word.opening);
    json!(entries.iter().filter_map(|it| places.location(it.place.as_ref()?)).collect::<Vec<_>>())
}
