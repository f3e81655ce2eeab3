# The blocks of a listing, with the registers that are live into and out of each.
format: 2
name: flat-graph
from: flat
functions: |
  state {code-at Symbol} -> (List Instruction)
  state {next-of Symbol} -> (List Symbol)
  state {blocks} -> (List Symbol)

  {program ?listing ...} do {draw-listing ?listing} ... => ()

  function {draw-listing Entry} -> ()
  {draw-listing (?name ?info ?_ ?_ ?i ...)} do {set! {blocks} ()} do {cut start () (?i ...)}
    where (?label ...) = {blocks} do {draw "{?name} {?info}" ?label} ... => ()

  function {draw String Symbol} -> ()
  {draw ?title ?label} => {draw-block ?title ?label {code-at ?label} {next-of ?label}
                            "in: {names {live-in ?label}}\nout: {names {live-out ?label}}"}

  ; Takes the label of a block, its instructions so far, and all that follow.
  function {cut Symbol (List Instruction) (List Instruction)} -> ()
  {cut ?l ?done ((label ?next) ?rest ...)} do {close ?l ?done (?next)} => {cut ?next () (?rest ...)}
  {cut ?l (?done ...) (?i@{or (jump-if ?_ ?to) (jump-unless ?_ ?to)} ?rest ...)}
    where ?next = {label-of (?rest ...)} do {close ?l (?done ... ?i) (?next ?to)}
    => {resume ?next (?rest ...)}
  {cut ?l (?done ...) (?i@(jump ?to) ?rest ...)} do {close ?l (?done ... ?i) (?to)}
    => {resume {label-of (?rest ...)} (?rest ...)}
  {cut ?l (?done ...) (?i@{or ?_:return ?_:Transfer} ?rest ...)} do {close ?l (?done ... ?i) ()}
    => {resume {label-of (?rest ...)} (?rest ...)}
  {cut ?l (?done ...) (?i ?rest ...)} => {cut ?l (?done ... ?i) (?rest ...)}
  {cut ?l ?done ()} => {close ?l ?done ()}

  function {label-of (List Instruction)} -> Symbol
  {label-of ((label ?l) ?_ ...)} => ?l
  {label-of ?_} => {symbol "#{size {blocks}}"}

  function {resume Symbol (List Instruction)} -> ()
  {resume ?_ ()} => ()
  {resume ?l ((label ?_) ?rest ...)} => {cut ?l () (?rest ...)}
  {resume ?l ?rest} => {cut ?l () ?rest}

  function {close Symbol (List Instruction) (List Symbol)} -> ()
  {close ?l ?code ?next} do {emit {blocks} ?l} do {set! {code-at ?l} ?code}
    => {set! {next-of ?l} ?next}

  function {live-in Symbol} -> (Set Integer) fixpoint union
  {live-in ?l} => {fold-left {reverse {code-at ?l}} {live-out ?l} live-before}

  function {live-out Symbol} -> (Set Integer)
  {live-out ?l} where (?next ...) = {next-of ?l} => {union {live-in ?next} ...}

  function {live-before (Set Integer) Instruction} -> (Set Integer)
  {live-before ?live (set (r ?n) ?value)} => {union {remove ?live ?n} {reads ?value}}
  {live-before ?_ ?i:Transfer} => {reads ?i}
  {live-before ?live ?i} => {union ?live {reads ?i}}

  function {reads Operation} -> (Set Integer) otherwise union
  {reads (r ?n)} => {set ?n}
  {reads (app ?base ?count ?f)} => {union {reads ?f} {arguments-at ?base ?count}}
  {reads {or (call ?base ?count ?_) (call-prim ?base ?count ?_)}} => {arguments-at ?base ?count}

  function {reads Transfer} -> (Set Integer)
  {reads (tail-app ?count ?f)} => {union {reads ?f} {arguments-at 0 ?count}}
  {reads {or (tail-call ?count ?_) (tail-prim ?count ?_)}} => {arguments-at 0 ?count}

  function {arguments-at Integer Integer} -> (Set Integer)
  {arguments-at ?base ?count} => {set {range {+ ?base 2} {+ ?base 2 ?count}} ...}

  function {names (Set Integer)} -> String
  {names ?live} where (?n ...) = ?live => {join ("r{?n}" ...) " "}
