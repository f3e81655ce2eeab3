//! Three more ways from `core` to `hoisted`, beside `hoist`.

mod box_reentrant;
mod close_lambdas;
mod de_bruijn;
mod facts;
mod lift;
mod name_slots;
mod pack_partials;
mod place_cells;
mod smash;
mod upvalues;
mod watermark;

use crate::Registry;
use crate::driver::StandIn;

pub(super) fn register(registry: &mut Registry) {
    registry
        .plugin("de-bruijn", de_bruijn::convert)
        .plugin("watermark", watermark::convert)
        .plugin("name-slots", name_slots::convert)
        .fact("indices-in-range", facts::indices_in_range)
        .plugin("smash", smash::smash)
        .plugin("close-lambdas", close_lambdas::convert)
        .plugin("lift", lift::lift)
        .plugin("pack-partials", pack_partials::convert)
        .fact("lambdas-are-closed", facts::lambdas_are_closed)
        .program_fact("functions-fit", facts::functions_fit)
        .plugin("box-reentrant", box_reentrant::convert)
        .program_fact("reentrant-locals-unassigned", box_reentrant::check)
        .plugin("upvalues", upvalues::convert)
        .plugin("place-cells", place_cells::convert)
        .fact("upvalues-in-range", facts::upvalues_in_range);
    registry.stand_ins.push(StandIn {
        fact: "reentrant-locals-unassigned",
        stronger: "locals-unassigned",
        giver: "box-reentrant",
    });
}
