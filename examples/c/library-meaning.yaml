# The functions of the C library that a program can call when it is run by a meaning.
format: 2
name: library-meaning
from: c
functions: |
  function {call-library Tree Symbol (List Integer)} -> Integer
  {call-library ?_ putchar (?c)} where ?byte = {unsigned 8 ?c} do {write-byte ?byte} => ?byte
  {call-library ?_ getchar ()} => {read-byte}
  {call-library ?_ abs (?n)} => {signed 32 {max ?n {- ?n}}}
  {call-library ?_ exit (?status)} => {exit ?status}
  {call-library ?place ?f ?_} => {undefined ?place "`{?f}` is not defined"}
