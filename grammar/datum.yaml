name: datum
about: A Scheme program as it is read, before any form has a meaning.
nonterminals:
  Item:
    datum: Datum
