//! Typed views and builders for the bundled languages, generated from `grammar/*.yaml`.
//!
//! Each module has an enum for each nonterminal, a struct in `form` for each production, and a
//! trait `Build` that gives [`Tree`](crate::Tree) a constructor for each. For a language of your
//! own, `nanodrive lang FILE --rust` prints the same.

macro_rules! views {
    ($($visibility:vis mod $module:ident = $name:literal;)*) => {$(
        #[doc = concat!("The language `", $name, "`.")]
        #[allow(dead_code, reason = "no pass builds every form of its language")]
        $visibility mod $module {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
        }
    )*};
}

views! {
    pub mod surface = "surface";
    pub mod core = "core";
    pub mod hoisted = "hoisted";
    pub mod denested = "denested";
    pub mod allocated = "allocated";
    pub mod flat = "flat";
    pub(crate) mod de_bruijn = "de-bruijn";
    pub(crate) mod watermarked = "watermarked";
    pub(crate) mod closed = "closed";
    pub(crate) mod lifted = "lifted";
    pub(crate) mod upvalued = "upvalued";
    pub(crate) mod pn = "pn";
    pub(crate) mod pn_scoped = "pn-scoped";
}
