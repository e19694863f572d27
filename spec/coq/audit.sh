#!/bin/sh
# Usage: audit.sh FILE.v...   Fails if the compiled files rest on anything that is not listed here.
set -eu

allowed='ClassicalDedekindReals.sig_forall_dec
ClassicalDedekindReals.sig_not_dec
Classical_Prop.classic
FunctionalExtensionality.functional_extensionality_dep'

fail() { printf 'AUDIT FAILED: %s\n%s\n' "$1" "$2" >&2; exit 1; }

# 1. No command that assumes something, switches a check off or replaces extracted code.
forbidden='Admitted|Admit|Axioms?|Parameters?|Conjectures?|Primitive|Checking|bypass_check|UIP'
forbidden="$forbidden|Extract|Declare( Scope)?|Implicit( Types)?"
found=$(grep -nHowE "$forbidden" "$@" | grep -vE ' (Scope|Types)$') &&
    fail 'a forbidden command' "$found"

directives='ExtrOcamlBasic|ExtrOcamlNatInt|ExtrOcamlZBigInt'
found=$(grep -nHoE 'Extr[A-Z][A-Za-z0-9]*' "$@" | grep -vE ":($directives)\$") &&
    fail 'other extraction directives' "$found"

# 2. Coq reports what is assumed by a term that mentions every theorem and definition.
#    Their names come from the .glob files that it wrote when it compiled them.
mkdir -p _build
names=$(for file in "$@"; do cat "${file%.v}.glob"; done | awk '
    /^F/ { library = substr($0, 2) }
    $1 ~ /^(prf|thm|def|inst|ind|rec|ax)$/ { print library "." ($3 == "<>" ? "" : $3 ".") $4 }')
{
    printf '%s\n' "$@" | sed 's/\.v$//; s|/|.|g; s/.*/Require SoHLoB.&./'
    echo 'Definition everything :='
    printf '  let used := @%s in\n' $names
    echo '  tt.'
    echo 'Print Assumptions everything.'
} > _build/Everything.v
coqc -Q . SoHLoB _build/Everything.v > _build/assumptions.txt

assumed=$(sed -n '/^Axioms:$/d; s/^\([^ :][^ ]*\).*/\1/p' _build/assumptions.txt | sort)
[ -n "$assumed" ] || fail 'Coq listed nothing, not even the axioms of the reals' ''
found=$(echo "$assumed" | grep -vxF "$allowed") && fail 'an assumption that is not allowed' "$found"

echo "Audit passed: $(echo "$names" | grep -c .) theorems and definitions in $# files assume only"
printf '  %s\n' $assumed
