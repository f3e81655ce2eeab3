# switch (e) { case 1: a; default: b; }
#   =>  { int subject = e; if (subject == 1) goto case.1; goto default.2;
#         { case.1: a; default.2: b; } end: ; }
format: 2
name: lower-switch
about: Turn `switch` into a table or a search for the label to go to.
from: c
after: [lower-breaks, evaluate-constants]
removes: [switch, case, default]
rules: |
  type Choice = Integer | default
  type Labels = (Map Choice Symbol)

  {program ?top ...} => {lower ?top} ...

  function {lower Statement} -> Statement otherwise map
  {lower ?s@{or ?_:case ?_:default}} => {error ?s "this label is not in a `switch`"}
  {lower (switch ?e ?body)} where (?labelled ?labels) = {label-cases ?body {map}}
    where ?x = {fresh-symbol subject} where ?end = {fresh-symbol end}
    => (block (declare (plain) (initialised ?x ?e))
              {choose ?x {remove ?labels default} {get-or ?labels default ?end}}
              (goto {get-or ?labels default ?end})
              {lower ?labelled}
              (label ?end (skip)))

  ; The cases may be anywhere in the body, but those of an inner `switch` are its own.
  function {label-cases Statement Labels} -> (Statement Labels) otherwise thread
  {label-cases ?s:switch ?labels} => (?s ?labels)
  {label-cases ?s@(case ?n:integer ?body) ?labels} => {label-case ?s ?n ?body ?labels}
  {label-cases ?s@(default ?body) ?labels} => {label-case ?s default ?body ?labels}

  function {label-case Statement Choice Statement Labels} -> (Statement Labels)
  {label-case ?s ?choice ?_ ?labels} when {has? ?labels ?choice}
    => {error ?s "this `switch` already has a label for `{?choice}`"}
  {label-case ?_ ?choice ?body ?labels} where ?label = {fresh-symbol case}
    where (?labelled ?more) = {label-cases ?body {put ?labels ?choice ?label}}
    => ((label ?label ?labelled) ?more)

  ; A table of jumps pays if there are several cases, and few gaps between them.
  function {choose Symbol Labels Symbol} -> Statement
  {choose ?x ?cases ?gap} when {>= {size ?cases} 5}
    where (?low:integer ?_ ... ?high:integer) = {keys ?cases}
    when {< {- ?high ?low} {* 3 {size ?cases}}} where (?n ...) = {range ?low {+ ?high 1}}
    => (if (and (binary greater-equal ?x ?low) (binary less-equal ?x ?high))
           (dispatch (binary subtract ?x ?low) {get-or ?cases ?n ?gap} ...)
           (skip))
  {choose ?x ?cases ?_} => {search ?x {entries ?cases}}

  ; A binary search, since a map lists its keys in order. If no case fits, it goes on below.
  function {search Symbol (List (Choice Symbol))} -> Statement
  {search ?x ((?n:integer ?label) ...)} when {<= {size (?n ...)} 3}
    => (block (if (binary equal ?x ?n) (goto ?label) (skip)) ...)
  {search ?x ?cases} where (?middle:integer ?_) = {get ?cases {quotient {size ?cases} 2}}
    => (if (binary less ?x ?middle)
           {search ?x {filter ?cases {fn (?n ?_) => {< ?n ?middle}}}}
           {search ?x {filter ?cases {fn (?n ?_) => {>= ?n ?middle}}}})
examples:
  - in: (function (plain) f (a) (switch a (case 1 (return 2))))
    out: |
      (function (plain) f (a)
        (block (declare (plain) (initialised subject.2 a))
               (block (if (binary equal subject.2 1) (goto case.1) (skip))) (goto end.3)
               (label case.1 (return 2)) (label end.3 (skip))))
  - in: (function (plain) f (a) (switch a (case 1 (case 1 (skip)))))
    error: [already has a label for `1`]
