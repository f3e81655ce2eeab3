//! The clock and the process.

use super::prelude::*;
use crate::vm::Trouble;

/// What `cond-expand` and `features` know of.
pub(crate) const FEATURES: &[&str] = &[
    "r7rs",
    "nanodrive",
    "exact-closed",
    "exact-complex",
    "ieee-float",
    "full-unicode",
    "ratios",
    "srfi-69",
    std::env::consts::FAMILY,
    std::env::consts::OS,
];

pub(super) const ALL: &[Primitive] = &[
    primitive!("current-second", Writes, |rt| {
        let now = rt.world.now();
        rt.float(now.as_secs_f64())?
    }),
    primitive!("current-jiffy", Writes, |rt| rt.world.now().as_micros() as usize),
    primitive!("jiffies-per-second", Pure, |_| 1_000_000usize),
    primitive!("features", Allocates, |rt| {
        let features: Vec<_> = FEATURES.iter().map(|name| rt.intern(name)).collect();
        rt.list(&features)?
    }),
    primitive!("command-line", Allocates, |rt| {
        let arguments = rt.world.arguments.clone();
        let strings = arguments.iter().map(|it| rt.string(it)).collect::<Outcome<Vec<_>>>()?;
        rt.list(&strings)?
    }),
    primitive!("get-environment-variable", Reads, |rt, name: String| {
        environment().find(|it| it.0 == name).map(|(_, value)| rt.string(&value)).transpose()?
    }),
    primitive!("get-environment-variables", Allocates, |rt| {
        environment().try_fold(Value::NIL, |others, (name, value)| {
            let (name, value) = (rt.string(&name)?, rt.string(&value)?);
            let entry = rt.cons(name, value)?;
            rt.cons(entry, others)
        })?
    }),
    primitive!("emergency-exit", Writes, |_, status: Option<Value>| {
        let status = status.map_or(0, |it| it.as_fixnum().unwrap_or(i64::from(!it.is_true())));
        Err::<(), Fault>(Trouble::Exit(status as u8).into())?
    }),
];

fn environment() -> impl Iterator<Item = (String, String)> {
    std::env::vars_os()
        .map(|(name, value)| (name.to_string_lossy().into(), value.to_string_lossy().into()))
}
