//! How values are written to an image. Symbols, tags, languages and registered functions mean
//! something else in each process, so they need a context that serde's traits do not pass.

use std::ops::Range;
use std::sync::Arc;

use dashu_int::IBig;
use indexmap::IndexSet;

use crate::ir::{Kinds, Language};
use crate::rules::builtins;
use crate::rules::ids::BuiltinId;
use crate::rules::registered::{Functions, Registered};
use crate::syntax::{Symbol, Tag};

pub(super) trait Wire: Sized {
    fn write(&self, to: &mut Writer);
    fn read(from: &mut Reader) -> Option<Self>;
}

/// What a pass reads and what it writes.
type Languages<'a> = [&'a Arc<Language>; 2];

pub(super) struct Writer<'a> {
    bytes: Vec<u8>,
    symbols: IndexSet<Symbol>,
    tags: Vec<Tag>,
    languages: Languages<'a>,
}

pub(super) struct Reader<'a> {
    bytes: std::slice::Iter<'a, u8>,
    symbols: Vec<Symbol>,
    tags: Vec<Tag>,
    languages: Languages<'a>,
    functions: &'a Functions,
}

fn tags_of(languages: Languages) -> Vec<Tag> {
    let productions = languages.into_iter().flat_map(|it| it.productions());
    (0..Tag::FIRST_PRODUCTION).map(Tag).chain(productions.filter_map(|it| it.tag)).collect()
}

impl<'a> Writer<'a> {
    pub fn new(languages: Languages<'a>) -> Self {
        Writer { bytes: vec![], symbols: IndexSet::new(), tags: tags_of(languages), languages }
    }

    /// Seven bits to a byte, the lowest first.
    pub fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    /// Puts the table of symbols in front.
    pub fn finish(mut self) -> Vec<u8> {
        let body = std::mem::take(&mut self.bytes);
        Vec::from_iter(self.symbols.iter().map(Symbol::to_string)).write(&mut self);
        [self.bytes, body].concat()
    }
}

impl<'a> Reader<'a> {
    pub fn new(
        bytes: &'a [u8],
        languages: Languages<'a>,
        functions: &'a Functions,
    ) -> Option<Self> {
        let tags = tags_of(languages);
        let mut reader =
            Reader { bytes: bytes.iter(), symbols: vec![], tags, languages, functions };
        let symbols = (0..reader.number()?).map(|_| reader.text().map(Symbol::new));
        reader.symbols = symbols.collect::<Option<_>>()?;
        Some(reader)
    }

    #[inline]
    pub fn number(&mut self) -> Option<u64> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.bytes.next()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
    }

    fn text(&mut self) -> Option<&'a str> {
        let length = usize::read(self)?;
        let (text, rest) = self.bytes.as_slice().split_at_checked(length)?;
        self.bytes = rest.iter();
        str::from_utf8(text).ok()
    }
}

/// For a type that is written as a value of another.
macro_rules! written_as {
    ($name:ty: |$this:ident, $to:pat_param| $out:expr, |$stored:ident: $other:ty, $from:pat_param| $back:expr) => {
        impl Wire for $name {
            fn write(&self, to: &mut Writer) {
                let ($this, $to) = (self, &mut *to);
                let stored: $other = $out;
                stored.write(to);
            }

            #[inline]
            fn read(from: &mut Reader) -> Option<Self> {
                let ($stored, $from) = (<$other>::read(from)?, from);
                $back
            }
        }
    };
}
pub(super) use written_as;

written_as!(usize: |it, _| *it as u64, |it: u64, _| it.try_into().ok());
written_as!(u32: |it, _| u64::from(*it), |it: u64, _| it.try_into().ok());
written_as!(bool: |it, _| u64::from(*it), |it: u64, _| Some(it != 0));
written_as!(i64: |it, _| it.cast_unsigned(), |it: u64, _| Some(it.cast_signed()));
written_as!(f64: |it, _| it.to_bits(), |it: u64, _| Some(f64::from_bits(it)));
written_as!(char: |it, _| u32::from(*it), |it: u32, _| char::from_u32(it));
written_as!(Arc<String>: |it, _| it.to_string(), |it: String, _| Some(it.into()));
written_as!(Arc<IBig>: |it, _| it.to_string(), |it: String, _| it.parse().ok().map(Arc::new));
written_as!(Range<usize>: |it, _| [it.start, it.end], |it: [usize; 2], _| Some(it[0]..it[1]));
written_as!(Symbol:
    |it, to| to.symbols.insert_full(*it).0,
    |it: usize, from| from.symbols.get(it).copied());
written_as!(Tag:
    |it, to| to.tags.iter().take_while(|&other| other != it).count(),
    |it: usize, from| from.tags.get(it).copied());
written_as!(Arc<Language>:
    |it, to| usize::from(it.name != to.languages[0].name),
    |it: usize, from| from.languages.get(it).copied().cloned());
written_as!(Arc<Registered>:
    |it, _| Symbol::new(&it.name),
    |it: Symbol, from| from.functions.find(it.as_str()).cloned());
written_as!(BuiltinId:
    |it, _| it.position,
    |position: usize, _| Some(BuiltinId { position, name: builtins::table().get(position)?.name }));
written_as!(Kinds:
|it, _| (u32::from(it.bits()), it.words().map(<[_]>::to_vec)),
|it: (u32, Option<Vec<Symbol>>), _| {
    let all = Kinds::of_bits(it.0.try_into().ok()?);
    Some(it.1.map_or(all, |words| all.without_symbols() | Kinds::of_words(words)))
});

impl Wire for u64 {
    fn write(&self, to: &mut Writer) {
        to.number(*self);
    }

    #[inline]
    fn read(from: &mut Reader) -> Option<Self> {
        from.number()
    }
}

impl Wire for String {
    fn write(&self, to: &mut Writer) {
        self.len().write(to);
        to.bytes.extend(self.bytes());
    }

    fn read(from: &mut Reader) -> Option<Self> {
        from.text().map(Into::into)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, to: &mut Writer) {
        self.len().write(to);
        self.iter().for_each(|it| it.write(to));
    }

    fn read(from: &mut Reader) -> Option<Self> {
        let length = usize::read(from)?;
        let mut all = Vec::with_capacity(length);
        for _ in 0..length {
            all.push(T::read(from)?);
        }
        Some(all)
    }
}

impl<T: Wire, const N: usize> Wire for [T; N] {
    fn write(&self, to: &mut Writer) {
        N.write(to);
        self.iter().for_each(|it| it.write(to));
    }

    fn read(from: &mut Reader) -> Option<Self> {
        Vec::read(from)?.try_into().ok()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, to: &mut Writer) {
        self.is_some().write(to);
        self.iter().for_each(|it| it.write(to));
    }

    fn read(from: &mut Reader) -> Option<Self> {
        if bool::read(from)? { T::read(from).map(Some) } else { Some(None) }
    }
}

impl<T: Wire> Wire for Box<T> {
    fn write(&self, to: &mut Writer) {
        T::write(self, to);
    }

    fn read(from: &mut Reader) -> Option<Self> {
        T::read(from).map(Box::new)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, to: &mut Writer) {
        self.0.write(to);
        self.1.write(to);
    }

    fn read(from: &mut Reader) -> Option<Self> {
        A::read(from).zip(B::read(from))
    }
}

/// The fields after a `;` are worked out again when the module is linked.
macro_rules! records {
    ($($name:ident { $($field:ident),* $(; $($linked:ident),*)? })*) => {$(
        impl Wire for $name {
            fn write(&self, to: &mut Writer) {
                $(self.$field.write(to);)*
            }

            fn read(from: &mut Reader) -> Option<Self> {
                Some($name { $($field: Wire::read(from)?,)* $($($linked: Default::default()),*)? })
            }
        }
    )*};
}
pub(super) use records;

macro_rules! choices {
    ($($name:ident { $($variant:ident $(($($part:ident),*))? $({ $($field:ident),* })?),* $(,)? })*) => {$(
        const _: () = {
            enum Which { $($variant),* }

            impl Wire for $name {
                fn write(&self, to: &mut Writer) {
                    match self {
                        $($name::$variant $(($($part),*))? $({ $($field),* })? => {
                            to.number(Which::$variant as u64);
                            $($($part.write(to);)*)?
                            $($($field.write(to);)*)?
                        })*
                    }
                }

                fn read(from: &mut Reader) -> Option<Self> {
                    Some(match [$(Which::$variant),*].get(usize::read(from)?)? {
                        $(Which::$variant => {
                            $($(let $part = Wire::read(from)?;)*)?
                            $name::$variant $(($($part),*))? $({ $($field: Wire::read(from)?),* })?
                        })*
                    })
                }
            }
        };
    )*};
}
pub(super) use choices;
