#!/bin/sh
# Counts the compiler's lines of grammar, productions and rules, without blank lines and comments.
# The meanings, the generator, the drawings, the printer of C and the examples are left out.
cd "$(dirname "$0")" || exit
{
    cat c.pest
    awk 'FILENAME ~ /meaning|generator|drawing|print-c/ { next }
         /^[a-z]/ { counted = /^(rules|functions|checker|grammar|terminals|nonterminals|add):/; next }
         counted' ./*.yaml
} | grep -cvE '^ *(#|;|//|$)'
