//! Checked rules as bytes. The build script makes them of the bundled passes, since reading and
//! checking those would take two thirds of the start-up time.
//!
//! An image is only ever read by the program that it was built with, so it has no version.

mod parts;
mod wire;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;

use self::wire::{Reader, Wire, Writer};
use super::code::{Module, link};
use super::loaded::Rules;
use super::setting::Setting;
use crate::ir::Carry;
use crate::syntax::{Source, Sources, Symbol};

/// Covers all that the code depends on but the languages' contents, which the caller vouches for.
pub(crate) fn fingerprint(own: &Source, setting: &Setting) -> u64 {
    let mut hasher = FxHasher::default();
    let texts = setting.inherited.iter().chain(setting.shared).map(|it| it.text());
    texts.for_each(|text| text.hash(&mut hasher));
    (own.text(), setting.inherited.len(), &setting.from.name, &setting.to.name).hash(&mut hasher);
    [setting.format as u8, setting.role as u8, setting.strategy as u8].hash(&mut hasher);
    format!("{:?}", setting.options).hash(&mut hasher);
    hasher.finish()
}

impl Rules {
    /// Their examples and warnings are left out.
    #[allow(dead_code, reason = "only the build script calls it")]
    pub fn to_image(&self) -> Vec<u8> {
        let mut writer = Writer::new([&self.from, &self.to]);
        self.module.write(&mut writer);
        self.introduced.write(&mut writer);
        writer.finish()
    }

    pub(super) fn from_image(own: &Arc<Source>, setting: &Setting) -> Option<Rules> {
        let Setting { format, role, strategy, from, to, images, .. } = *setting;
        let wanted = images.first().map(|_| fingerprint(own, setting))?;
        let image = images.iter().find(|it| it.fingerprint == wanted)?;
        let mut reader = Reader::new(image.bytes, [from, to], setting.functions)?;
        let (mut module, introduced) =
            (Module::read(&mut reader)?, Vec::<Symbol>::read(&mut reader)?);
        link(&mut module);
        // As loading lays them out, so that the spans mean the same.
        let (sources, gap) = (Sources::default(), [Source::new("", "")]);
        let texts = [std::slice::from_ref(own), &gap, setting.inherited, &gap, setting.shared];
        texts.into_iter().flatten().for_each(|text| _ = sources.add(text.clone()));
        Some(Rules {
            #[cfg(test)]
            is_from_image: true,
            warnings: vec![],
            introduced,
            format,
            role,
            module,
            examples: vec![],
            domains: Default::default(),
            strategy,
            from: from.clone(),
            to: to.clone(),
            carry: Carry::new(from, to),
            sources,
        })
    }
}
