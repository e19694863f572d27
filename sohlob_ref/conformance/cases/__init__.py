"""The small cases: stored, generated and shrunk."""

from sohlob_ref.conformance.cases._generate import generated as generated
from sohlob_ref.conformance.cases._own_input import Input as Input, own_case as own_case
from sohlob_ref.conformance.cases._random_choices import RandomChoices as RandomChoices
from sohlob_ref.conformance.cases._round_writer import RoundWriter as RoundWriter
from sohlob_ref.conformance.cases._shrink_case import shrink as shrink, spans as spans
from sohlob_ref.conformance.cases._sketches import (
    Sketch as Sketch,
    drawn as drawn,
    stream as stream,
)
from sohlob_ref.conformance.cases._vectors import (
    FILES as FILES,
    packaged as packaged,
    stored as stored,
    to_text as to_text,
)
