//! Reads types as they are written, and the `type` declarations of each file.

use std::rc::Rc;

use super::{Checked, Checker, UnitId};
use crate::ir::Kinds;
use crate::rules::code::{Constructor, ConstructorId};
use crate::rules::parse::{Entry, Syntax, Term, TypeDeclaration, read_term};
use crate::rules::problem::Problem;
use crate::rules::types::{Data, DataId, Place, Row, Side, Signature, SortId, Type, Variant};
use crate::syntax::{Diagnostic, Span, Symbol};

#[derive(Clone)]
pub(super) enum Named {
    Known(Type),
    /// Another name for a type, which is read when it is first needed.
    Alias(Syntax),
    BeingRead,
}

/// Where a type is written, which decides what its names mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Site {
    /// A nonterminal that both languages have is this side's. Type parameters are allowed.
    Signature(Side),
    Declaration,
    /// Nothing that the user declares can be meant.
    BuiltIn,
}

impl Checker<'_> {
    pub(super) fn declare_types(&mut self, files: &[Vec<Entry>]) {
        let declarations = files.iter().enumerate().flat_map(|(unit, entries)| {
            entries.iter().filter_map(move |it| {
                if let Entry::Type(it) = it { Some((UnitId(unit), it)) } else { None }
            })
        });
        for (unit, declaration) in declarations.clone() {
            self.unit = unit;
            let named = self.name_type(declaration);
            self.note(named);
        }
        for (unit, declaration) in declarations {
            self.unit = unit;
            let defined = self.define_type(declaration);
            self.note(defined);
        }
    }

    pub(super) fn read_type(&mut self, syntax: &Syntax, site: Site) -> Checked<Type> {
        match &syntax.term {
            Term::Name { name, .. } => self.type_named(*name, syntax.span, site),
            Term::Variable { name, kind: None, whole: None } if site != Site::Declaration => {
                Ok(Type::Parameter(*name))
            }
            Term::List(list) if list.tail.is_none() => {
                self.compound_type(&list.elements, syntax.span, site)
            }
            Term::Dots(inner) => Err(Problem::new(syntax.span, "`...` cannot stand in this type")
                .help(format!("a list is written `(List {})`", self.written(inner)))),
            _ => Err(Problem::new(syntax.span, "expected a type, such as `Expr` or `(Set Local)`")),
        }
    }

    /// The signature of a built-in or a registered function, which is written as a function's type.
    pub(super) fn signature_of(&mut self, text: &'static str) -> Checked<Signature> {
        if let Some(known) = self.builtins.get(text) {
            return Ok(known.clone());
        }
        let Type::Function(signature) =
            self.read_type(&read_term(text, Span::default())?, Site::BuiltIn)?
        else {
            return Err(Problem::new(Span::default(), format!("`{text}` is no signature")));
        };
        Ok(self.builtins.entry(text).or_insert(Signature::clone(&signature)).clone())
    }

    /// A helper type or a sort, if there is one of this name.
    pub(super) fn find_type(
        &mut self,
        name: Symbol,
        span: Span,
        site: Site,
    ) -> Checked<Option<Type>> {
        let units =
            [self.unit.0].into_iter().chain(1..self.units.len()).filter(|_| site != Site::BuiltIn);
        if let Some(unit) = { units }.find(|&unit| self.units[unit].types.contains_key(&name)) {
            return self.helper_type(UnitId(unit), name, span).map(Some);
        }
        let predeclared = Kinds::TERMINALS.iter().find(|(known, ..)| *known == name.as_str());
        let near = if let Site::Signature(side) = site { side } else { self.types.output };
        let sides =
            [if site == Site::BuiltIn { Side::From } else { near }, Side::From, self.types.output];
        let of_language = |side: Side| {
            let language = self.types.language(side);
            // A file of functions is read in the languages of each pass that uses it.
            let qualifies = |word: &str| match word {
                _ if [self.setting.from, self.setting.to].iter().any(|it| it.name == word) => {
                    word == language.name
                }
                "from" => side == Side::From,
                _ => word == "to" && side == self.types.output,
            };
            let qualified = name
                .as_str()
                .rsplit_once('.')
                .filter(|(word, _)| qualifies(word))
                .map(|(_, it)| it);
            let name = qualified.map_or(name, Symbol::new);
            let terminal = language.terminals.iter().find(|(known, _)| known == name.as_str());
            let sort = language.sort_named(name).map(|index| Type::Sort(SortId { side, index }));
            let form = language.nonterminals.iter().enumerate().find_map(|(index, nonterminal)| {
                let production = nonterminal.declared.iter().find(|it| it.name == name)?;
                Some(Type::Form(SortId { side, index }, production.tag?))
            });
            sort.or(terminal.map(|(_, kinds)| Type::Leaf(*kinds))).or(form)
        };
        Ok(match (predeclared, name.as_str(), site) {
            (Some((_, kinds, _)), ..) => Some(Type::Leaf(*kinds)),
            (_, "Tree", Site::BuiltIn) => Some(Type::Tree),
            (_, "Nothing", Site::BuiltIn) => Some(Type::Any),
            _ => sides
                .into_iter()
                .find_map(of_language)
                .or((name.as_str() == "Tree" || site == Site::BuiltIn).then_some(Type::Tree)),
        })
    }

    pub(super) fn type_names(&self) -> Vec<String> {
        let helpers =
            self.visible().flat_map(|unit| unit.types.keys().map(|name| name.to_string()));
        let sorts = [Side::From, self.types.output].into_iter().flat_map(|side| {
            let language = self.types.language(side);
            let terminals = language.terminals.iter().map(|(name, _)| name.clone());
            language.nonterminals.iter().map(|it| it.name.to_string()).chain(terminals)
        });
        let mut names: Vec<_> =
            helpers.chain(sorts).chain(Kinds::TERMINALS.map(|(name, ..)| name.into())).collect();
        names.sort();
        names.dedup();
        names
    }

    fn type_named(&mut self, name: Symbol, span: Span, site: Site) -> Checked<Type> {
        self.find_type(name, span, site)?.ok_or_else(|| match name.as_str() {
            "List" | "Set" | "Map" => {
                Problem::new(span, format!("`{name}` needs the type of its elements"))
                    .help("as in `(List Expr)`, `(Set Local)` and `(Map Local Expr)`")
            }
            _ => Problem::at(span, Diagnostic::unknown("type", name.as_str(), self.type_names())),
        })
    }

    fn helper_type(&mut self, unit: UnitId, name: Symbol, span: Span) -> Checked<Type> {
        match self.units[unit.0].types[&name].clone() {
            Named::Known(known) => Ok(known),
            Named::BeingRead => Err(Problem::new(
                span,
                format!("`{name}` is only another name for itself"),
            )
            .help(
                "a recursive type needs a form, as in `type Stack = empty | (push Integer Stack)`",
            )),
            Named::Alias(syntax) => {
                self.units[unit.0].types.insert(name, Named::BeingRead);
                let outer = std::mem::replace(&mut self.unit, unit);
                let read = crate::syntax::descend(|| self.read_type(&syntax, Site::Declaration));
                self.unit = outer;
                self.units[unit.0]
                    .types
                    .insert(name, Named::Known(read.as_ref().map_or(Type::Any, Type::clone)));
                read
            }
        }
    }

    fn compound_type(&mut self, elements: &[Syntax], span: Span, site: Site) -> Checked<Type> {
        if let Some(arrow) = elements.iter().position(|it| it.is("->")) {
            let [result] = &elements[arrow + 1..] else {
                return Err(Problem::new(span, "expected one type after `->`"));
            };
            let (mut parameters, mut rest) = (&elements[..arrow], None);
            if let (Site::BuiltIn, [others @ .., last]) = (site, parameters)
                && let Some(repeated) = last.repeated()
            {
                (parameters, rest) = (others, Some(self.read_type(repeated, site)?));
            }
            let (parameters, result) =
                (self.read_types(parameters, site)?, self.read_type(result, site)?);
            return Ok(Type::Function(Rc::new(Signature { parameters, rest, result })));
        }
        let head = elements.first().and_then(Syntax::name).map_or("", Symbol::as_str);
        let is_collection =
            matches!(head, "List" | "Set" | "Map") || head == "Like" && site == Site::BuiltIn;
        let parts = self.read_types(&elements[usize::from(is_collection)..], site)?;
        Ok(match (head, &parts[..]) {
            _ if !is_collection => Type::Tuple(parts.into()),
            ("List", [element]) => element.clone().list(),
            ("Set", [element]) => Type::Set(element.clone().into()),
            ("Like", [other]) => Type::Like(other.clone().into()),
            ("Map", [key, value]) => Type::Map(key.clone().into(), value.clone().into()),
            ("Map", _) => {
                return Err(Problem::new(span, "`Map` takes the types of its keys and its values"));
            }
            _ => {
                return Err(Problem::new(
                    span,
                    format!("`{head}` takes the one type of its elements"),
                ));
            }
        })
    }

    pub(super) fn read_types(&mut self, all: &[Syntax], site: Site) -> Checked<Vec<Type>> {
        all.iter().map(|syntax| self.read_type(syntax, site)).collect()
    }

    fn name_type(&mut self, declaration: &TypeDeclaration) -> Checked<()> {
        let TypeDeclaration { span, name, alternatives } = declaration;
        let is_predeclared = Kinds::TERMINALS.iter().any(|(known, ..)| *known == name.as_str());
        if is_predeclared || self.units[self.unit.0].types.contains_key(name) {
            return Err(Problem::new(*span, format!("there is a type `{name}` already")));
        }
        let named = match &alternatives[..] {
            [only] if constructor_name(only).is_none() => Named::Alias(only.clone()),
            _ => {
                self.types.data.push(Data { name: *name, variants: vec![], members: vec![] });
                Named::Known(Type::Data(DataId(self.types.data.len() - 1)))
            }
        };
        self.units[self.unit.0].types.insert(*name, named);
        Ok(())
    }

    fn define_type(&mut self, declaration: &TypeDeclaration) -> Checked<()> {
        let is_alias =
            matches!(&declaration.alternatives[..], [only] if constructor_name(only).is_none());
        let named = self.type_named(declaration.name, declaration.span, Site::Declaration)?;
        let (Type::Data(DataId(data)), false) = (named, is_alias) else { return Ok(()) };
        for alternative in &declaration.alternatives {
            let Some(name) = constructor_name(alternative) else {
                let member = self.read_type(alternative, Site::Declaration)?;
                if !matches!(member, Type::Leaf(_) | Type::Sort(_) | Type::Data(_)) {
                    return Err(Problem::new(
                        alternative.span,
                        "this alternative needs a form around it",
                    )
                    .help(format!("as in `(some {})`", self.written(alternative))));
                }
                self.types.data[data].members.push(member);
                continue;
            };
            if self.types.data[data].variants.iter().any(|it| it.name == name) {
                return Err(Problem::new(
                    alternative.span,
                    format!("`{}` has two forms `{name}`", declaration.name),
                ));
            }
            let row = match &alternative.term {
                Term::List(list) => Some(Rc::new(self.fields(&list.elements[1..])?)),
                _ => None,
            };
            let id = ConstructorId::new(self.module.constructors.len());
            self.module.constructors.push(Constructor { name, is_bare: row.is_none() });
            self.types.data[data].variants.push(Variant { id, name, row });
        }
        Ok(())
    }

    fn fields(&mut self, written: &[Syntax]) -> Checked<Row> {
        let mut row = Row::default();
        for field in written {
            if field.repeated().is_some() && row.repeated.replace(row.places.len()).is_some() {
                return Err(Problem::new(field.span, "a form can repeat only one of its fields"));
            }
            row.places.push(Place::of(
                self.read_type(field.repeated().unwrap_or(field), Site::Declaration)?,
            ));
        }
        Ok(row)
    }
}

/// A type starts with a capital, or with the name of its language. Any other word is a form.
fn constructor_name(alternative: &Syntax) -> Option<Symbol> {
    let name = match &alternative.term {
        Term::List(list) if !list.elements.iter().rev().nth(1).is_some_and(|it| it.is("->")) => {
            list.elements.first()?.name()?
        }
        _ => alternative.name()?,
    };
    let last = name.as_str().rsplit('.').next().unwrap_or_default();
    (!last.starts_with(char::is_uppercase)).then_some(name)
}
