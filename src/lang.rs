//! Typed views and builders for the bundled languages, generated from `grammar/*.yaml`.

macro_rules! views {
    ($($module:ident = $name:literal),* $(,)?) => {$(
        #[doc = concat!("The language `", $name, "`.")]
        pub mod $module {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
        }
    )*};
}

views! {
    surface = "surface",
    core = "core",
    hoisted = "hoisted",
    denested = "denested",
    allocated = "allocated",
    flat = "flat",
    de_bruijn = "de-bruijn",
    watermarked = "watermarked",
    closed = "closed",
    lifted = "lifted",
    upvalued = "upvalued",
}
