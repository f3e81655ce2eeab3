//! The tree of a YAML file, in which every scalar is spelled as it was written.
//!
//! serde_yaml gives either what a scalar means or how it is spelled, and has to be told which
//! before it says that a scalar comes. So a file with a number, a flag or a null is read twice.

use std::fmt;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

pub(super) type Mapping = IndexMap<String, Value, FxBuildHasher>;

pub(super) enum Value {
    Scalar { text: String, meaning: Meaning },
    List(Vec<Value>),
    Mapping(Mapping),
    Tagged(String),
}

/// What YAML takes a scalar for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    Text,
    Null,
    Flag(bool),
    Integer(i64),
    OtherNumber,
}

impl Value {
    pub fn parse(text: &str) -> Result<Value, serde_yaml::Error> {
        let mut root: Value = serde_yaml::from_str(text)?;
        if root.lacks_spelling() {
            Speller(&mut root).deserialize(serde_yaml::Deserializer::from_str(text))?;
        }
        root.merge()?;
        Ok(root)
    }

    pub fn meaning(&self) -> Option<Meaning> {
        if let Value::Scalar { meaning, .. } = self { Some(*meaning) } else { None }
    }

    /// A scalar as it was written, unless nothing was.
    pub fn text(&self) -> Option<&str> {
        match self {
            Value::Scalar { text, meaning: Meaning::Null } if text.is_empty() => None,
            Value::Scalar { text, .. } => Some(text),
            _ => None,
        }
    }

    fn unspelled(meaning: Meaning) -> Value {
        Value::Scalar { text: String::new(), meaning }
    }

    fn lacks_spelling(&self) -> bool {
        match self {
            Value::Scalar { meaning, .. } => *meaning != Meaning::Text,
            Value::List(items) => items.iter().any(Value::lacks_spelling),
            Value::Mapping(entries) => entries.values().any(Value::lacks_spelling),
            Value::Tagged(_) => false,
        }
    }

    /// Replaces each `<<` by those entries under it that its mapping lacks.
    fn merge(&mut self) -> Result<(), serde_yaml::Error> {
        let entries = match self {
            Value::List(items) => return items.iter_mut().try_for_each(Value::merge),
            Value::Mapping(entries) => entries,
            _ => return Ok(()),
        };
        entries.values_mut().try_for_each(Value::merge)?;
        let donors = match entries.shift_remove("<<") {
            Some(Value::List(donors)) => donors,
            donor => donor.into_iter().collect(),
        };
        for donor in donors {
            let Value::Mapping(donated) = donor else {
                return Err(de::Error::custom("`<<` takes a mapping, or a list of them"));
            };
            for (key, value) in donated {
                entries.entry(key).or_insert(value);
            }
        }
        Ok(())
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Value, D::Error> {
        input.deserialize_any(Builder)
    }
}

/// The first reading.
struct Builder;

impl<'de> Visitor<'de> for Builder {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a value")
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Scalar { text: text.into(), meaning: Meaning::Text })
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::unspelled(Meaning::Null))
    }

    /// An empty file, which has no scalar to spell.
    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Mapping(Mapping::default()))
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::unspelled(Meaning::Flag(flag)))
    }

    fn visit_i64<E>(self, integer: i64) -> Result<Value, E> {
        Ok(Value::unspelled(Meaning::Integer(integer)))
    }

    fn visit_u64<E>(self, integer: u64) -> Result<Value, E> {
        Ok(Value::unspelled(integer.try_into().map_or(Meaning::OtherNumber, Meaning::Integer)))
    }

    fn visit_i128<E>(self, _: i128) -> Result<Value, E> {
        Ok(Value::unspelled(Meaning::OtherNumber))
    }

    fn visit_u128<E>(self, _: u128) -> Result<Value, E> {
        Ok(Value::unspelled(Meaning::OtherNumber))
    }

    fn visit_f64<E>(self, _: f64) -> Result<Value, E> {
        Ok(Value::unspelled(Meaning::OtherNumber))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let items = std::iter::from_fn(|| input.next_element().transpose());
        items.collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let mut entries = Mapping::default();
        while let Some(key) = input.next_key_seed(NewKey(&entries))? {
            entries.insert(key, input.next_value()?);
        }
        Ok(Value::Mapping(entries))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, input: A) -> Result<Value, A::Error> {
        let (tag, content) = input.variant()?;
        content.newtype_variant::<IgnoredAny>()?;
        Ok(Value::Tagged(tag))
    }
}

/// A key that is not among these. It fails while the key is read, so that the error points there.
struct NewKey<'a>(&'a Mapping);

impl<'de> DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<String, D::Error> {
        input.deserialize_str(self)
    }
}

impl Visitor<'_> for NewKey<'_> {
    type Value = String;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a name for each key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<String, E> {
        match self.0.contains_key(key) {
            true => Err(E::custom(format!("duplicate key `{key}`"))),
            false => Ok(key.into()),
        }
    }
}

/// The second reading, which knows from the first where the scalars are.
struct Speller<'a>(&'a mut Value);

impl<'de> DeserializeSeed<'de> for Speller<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        match self.0 {
            _ if !self.0.lacks_spelling() => IgnoredAny::deserialize(input).map(drop),
            Value::Scalar { text, .. } => String::deserialize(input).map(|it| *text = it),
            _ => input.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Speller<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("what the first reading found")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        let Value::List(items) = self.0 else { return Ok(()) };
        items.iter_mut().try_for_each(|item| input.next_element_seed(Speller(item)).map(drop))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<(), A::Error> {
        let Value::Mapping(entries) = self.0 else { return Ok(()) };
        for value in entries.values_mut() {
            input.next_key::<IgnoredAny>()?;
            input.next_value_seed(Speller(value))?;
        }
        Ok(())
    }
}
