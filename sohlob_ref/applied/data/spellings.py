"""Every name and spelling that is recognised, in files and in Python alike.

To read a new source, add its words here. Words are in lower case, and the names of columns have
no spaces or punctuation.
"""

import re
from collections.abc import Mapping, Sequence


def _words(text: str) -> frozenset[str]:
    """Words between spaces. A `~` is a space within one."""
    return frozenset(word.replace("~", " ") for word in text.split())


def _scored(won: str, lost: str, drawn: str = "") -> Mapping[str, float]:
    groups = ((won, 1.0), (lost, 0.0), (drawn, 0.5))
    return {word: score for group, score in groups for word in _words(group)}


def _joined(some: str, others: str) -> str:
    """Each of some words with each of the others, in both orders."""
    return " ".join(f"{a}{b} {b}{a}" for a in some.split() for b in others.split())


# Cells

MISSING = _words(r"na n/a #n/a <na> nan null none \n - – — ? .") | {""}
OUTCOMES = _scored(  # The last of each are a spreadsheet's TRUE and FALSE in other languages.
    "true t yes y correct right pass passed ✓ ✔ wahr vrai verdadero verdadeiro vero waar",
    "false f no n incorrect wrong fail failed ✗ ✘ falsch faux falso onwaar",
)
WINNERS = _scored("left", "right", "tie draw")
DRAWS = _words(  # These are compared without spaces and punctuation.
    "tie draw tied drawn equal same both neither stalemate remis bothbad botharebad bothgood "
    "botharegood tiebothbad tiebothgood bothbadvote tievote"
)
UNFINISHED = _words(
    "* unfinished ongoing adjourned aborted abandoned postponed cancelled canceled suspended void "
    "unplayed not~played no~result nr tbd v vs p-p p~-~p -/- --- -:- -~-~- scheduled not~started"
)
# Beside a named winner, an abandoned game is one that the loser left.
NO_WINNER = UNFINISHED - _words("abandoned v vs")
BYES = _words("bye Bye BYE")  # In the place of a player, so compared as they are written.
FORFEITS = {"+/-": "1-0", "+:-": "1-0", "+--": "1-0", "+-": "1-0", "=-=": "1-1",
            "-/+": "0-1", "-:+": "0-1", "--+": "0-1", "-+": "0-1"}  # fmt: skip
DIAGONAL = MISSING | _words("x xx xxx * ** *** × -- --- \\ / # ■")

# The words for a game's first and second side, in the names of columns.
SIDES = [("left", "right"), ("home", "away"), ("home", "visitor"), ("white", "black"),
         ("winner", "loser"), ("first", "second"), ("red", "blue"), ("r", "b"), ("a", "b"),
         ("1", "2")]  # fmt: skip
# The words in which the names of two columns differ, if they go together as these two roles.
TWINS = {
    ("winner", "loser"): [("winner", "loser"), ("winning", "losing"), ("w", "l")],
    ("left", "right"): SIDES,
    ("left_score", "right_score"): [*SIDES, ("fth", "fta")],
    ("left_wins", "right_wins"): SIDES,
    ("label", "gold_column"): [("output", "golden"), ("", "gold")],
}
# Either colour may come first, so these are winners only if the columns say which is which.
COLOURS = {("r", "b"): ("red", "blue"), ("b", "r"): ("blue", "red"),
           ("red", "blue"): ("red", "blue"), ("blue", "red"): ("blue", "red")}  # fmt: skip

# A column of winners is written in one of these codes. The key is the first side's word.
WHO_WON = {
    "left": _scored("l leftvote left_win", "r rightvote right_win", "d t"),
    "home": _scored(
        "h home home_team home_win home~win", "a away away_team away_win away~win visitor", "d t x"
    ),
    "white": _scored("w white white~wins white~won", "b black black~wins black~won", "d"),
    "a": _scored(
        "a model_a model~a player_a team_a response_a a>b a>>b a~is~better",
        "b model_b model~b player_b team_b response_b b>a b>>a b~is~better",
        "d t a=b",
    ),
    "1": _scored(
        "1 first model_1 player1 player_1 team1 team_1",
        "2 second model_2 player2 player_2 team2 team_2",
        "d x 1.5",
    ),
}
# Or it says how the game went for one side. The second code is that of chess.com.
HOW_IT_WENT = [
    _scored("w win won", "l loss lose lost", "d t"),
    _scored(
        "win",
        "checkmated resigned timeout abandoned lose",
        "agreed repetition insufficient 50move timevsinsufficient",
    ),
]

# Columns


def _side(words: str, others: str, scores: str) -> Sequence[list[str]]:
    """The names of one side's player, score and number of wins."""
    players = _joined(words, "team club player model system user generator fighter")
    stems = f"{words} {players}"
    units = ("score", "goals goal", "points pts")
    return (
        [f"{players} {others}"],
        [scores, *(_joined(stems, unit) for unit in units)],
        [_joined(stems, "wins win won winner")],
    )


_LEFT = _side(
    "left home white first red a 1",
    "p1 playerswhiteuser playerswhite winnertie rfighter",
    "fthg hg hgoal fulltimehomegoals ptsw p1score score pts points goals gf goalsfor pointsfor "
    + _joined("team player", "score pts points goals"),
)
_RIGHT = _side(
    "right away visitor visiting black second blue b 2",
    "p2 playersblackuser playersblack losertie visitor",
    "ftag ag vgoal fulltimeawaygoals ptsl p2score ga goalsagainst pointsagainst "
    + _joined("opp opponent", "score pts points goals"),
)

_UNITS = "game match battle vote comparison pair response answer observation case row"
_PLURALS = " ".join(f"{unit}s" for unit in _UNITS.split()) + " matches wins times obs"

# The names of each role, which may end in "id" or "name". An earlier group goes first.
USUAL_NAMES: Mapping[str, Sequence[str]] = {
    "worker": ["worker", "annotator rater labeler labeller expert performer user student "
               "participant model system"],
    "task": ["task", "item question problem instance example"],
    "outcome": ["correct outcome", "iscorrect resolved solved passed success", "score result"],
    "label": ["label", "answer response"],
    "gold_column": ["gold goldlabel truelabel truth groundtruth correctanswer"],
    "left": ["left", "modela playera teama player1 team1 home hometeam white"],
    "right": ["right", "modelb playerb teamb player2 team2 away awayteam black"],
    "winner": ["winner", "result outcome label"],
    "loser": ["loser"],
    "count": ["count counts wincount gamecount numgames ngames numwins nwins timeswon"],
    "draw": ["draw tie drawn tied", _joined("draw tie drawn tied", "is was flag game winner"),
             _joined("draw tie", "isa wasa endedin endedina match result") + " stalemate bothequal",
             "draws ties"],
}  # fmt: skip
# These may well mean something else, so a layout with usual names alone goes first.
RARE_NAMES: Mapping[str, Sequence[str]] = {
    "worker": ["subject respondent examinee candidate person coder judge turker contributor agent",
               "amtworkerids anonstudent"],
    "task": ["hit unit", "image doc document stimulus exercise puzzle benchmark dataset",
             "contentid origid qid promptid sampleid"],
    "outcome": ["resp responses answers results scores predictions",
                "ok pass accuracy acc exactmatch answeredcorrectly correctfirstattempt",
                "ncorrect numcorrect points"],
    "label": ["resp responses answers annotation prediction predictions",
              _joined("user student chosen selected predicted", "answer label")],
    "gold_column": ["key answerkey goldanswer goldstandard correctlabel trueanswer solution"],
    "left": [*_LEFT[0], "player team"],
    "right": [*_RIGHT[0], "opponent opp"],
    "winner": ["winningteam winningplayer wteam chosenmodel", "ftr fulltimeresult res",
               "gameresult matchresult",
               "whiteresult result1 ft scoreft", "score scoreline preference choice verdict vote"],
    "loser": ["losingteam losingplayer lteam rejectedmodel"],
    "left_score": _LEFT[1],
    "right_score": _RIGHT[1],
    "left_wins": [*_LEFT[2], "wins won win"],
    "right_wins": [*_RIGHT[2], "losses lost loss"],
    "both_bad": ["bothbad winnerbothbad tiebothbad winnertiebothbad"],
    "count": ["n num freq frequency weight weights wt sampleweight times wins games matches votes "
              "repeats repetitions occurrences multiplicity cnt nb battles comparisons howmany "
              "quantity qty multiplier",
              _joined("weight", "task item question worker"),
              _joined("n nb num number numberof total count", _PLURALS),
              _joined("n count weight", _UNITS)],  # But match_num says which match it is.
    "status": ["status victorystatus result outcome score termination type note comment"],
    "played": ["played finished completed isfinished iscompleted"],
    "colour": ["color colour side venue homeaway"],
    "game": ["game match fixture battle race heat contest", _joined("game match", "no num number")],
    "date": ["date gamedate matchdate dategame datetime day", "round week wk matchday"],
}  # fmt: skip
# Mechanical Turk and Toloka put one of these before a name: the roles that the rest of the name
# may then give, and the role that any such column has if none is better.
PREFIXES: Mapping[str, tuple[frozenset[str], str | None]] = {
    "assignment": (_words("worker task"), None),
    "input": (_words("task gold_column left right"), "task"),
    "answer": (_words("label winner"), "label"),
    "output": (_words("label winner"), "label"),
    "golden": (frozenset(), "gold_column"),
}
# Under these names a bare 1 or 0 is a score. Under others it may number the winner.
SCORE_NAMES = _words("result outcome score res result1 whiteresult")
# These are as often a line's number, or a fact about its task or its game.
VAGUE_COUNTS = _words("n num nb games matches votes wins")
# With one of these words, a name that also has draw or tie does not say how a game ended.
OTHER_DRAWS = _words("break breaks breaker main size offer offered odds prob id")
# In a column of one of these names, it is 0 or "no" that marks a draw.
DECIDED = _words("decisive isdecisive decided haswinner margin winmargin goaldiff goaldifference")
WINNERS_SCORES = _words(_joined("winner winning w", "score goals points pts"))
# With one of these words a column says when a line was observed, or in which of several tries.
OCCASIONS = _words(
    "year season round week day date time timestamp created updated month weekday venue trial "
    "trials seed run epoch attempt try rep repeat repetition replicate replication sample rollout "
    "iteration iter session wave occasion batch block t r"
)
DATE = re.compile(r"\d[-/.]\d+[-/.]\d|\b(Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)\w*\W+\d")
# These say which grading a line has, or within which part of the data its ids are numbered.
GRADINGS = _words("filter metric criterion grader scorer aspect dimension")
PARTS = GRADINGS | _words("subject subset benchmark dataset exam test quiz section category topic")
PARTS |= _words("chapter booklet part form")
NOTES = _words("note notes comment comments remark remarks feedback explanation reason")
VENUES = {"home": 1, "h": 1, "white": 1, "w": 1, "away": -1, "a": -1, "black": -1, "b": -1}
OTHER_YES_AND_NO = _words("ja nein nee nej oui non si sí sim não tak nie")
RANKS = _words("rank ranks ranking ranked place placement placing position pos finish order")
ORDINALS = _words("first second third fourth st nd rd th choice pref preference gold silver bronze")
ANNOTATIONS = _words("annotations annotation completions judgments spans labels entities")
TOTALS = _words("total totals grand~total sum mean average avg")  # A spreadsheet's last line.
# The members of a JSON record that hold an outcome for each task.
NESTED = _words("responses answers results scores predictions")
# What stands before the number in a task's name, or in a worker's.
TASK_STEMS = _words("q question item t task problem")
WORKER_STEMS = _words("w worker s student m model person user rater annotator")

# Matrices

ID_NAMES = _words("id name names rownames index unnamed0 fullname email emailaddress sid pid uid")
PLACE_NAMES = _words("rank rk pos position place no") | {""}  # The last is that of "#".
KEY_NAMES = _words(
    "key keyrow ans answer answers correct gold goldlabel truth groundtruth solution solutions "
    + _joined("key", "answer answers ans master exam test scoring marking grading solution")
    + " correctanswer correctanswers rightanswer rightanswers modelanswer modelanswers"
)
KEY_HINTS = _words(
    "key answer answers solution solutions correct master teacher instructor expected truth "
    "reference lösung corrigé clave gabarito"
)
# A summary's name has one of the first words, and only words of these two kinds.
SUMMARIES = _words(
    "total totals tot sum mean average avg overall median subtotal std stdev stddev stderr "
    "gesamt summe mittelwert durchschnitt moyenne promedio"
)
STATISTICS = _words("tot avg overall subtotal std stdev stddev stderr")  # These name no task.
MEASURES = _words(
    "score scores grand raw final n num number of all correct right wrong points pts marks mark "
    "grade percent percentage pct prop proportion rate accuracy acc rank row weighted macro "
    "micro sd se questions earned possible"
)
COVARIATES = _words(
    "gender sex male female ismale isfemale age agegroup group grp treatment treated treat "
    "condition cohort class section school form version booklet year education ethnicity minority "
    "ses native esl ell difficulty unnamed0 theta ability flagged lunch iep consent excluded "
    "params paramsb parameters duration"
)
COVARIATE_WORDS = _words("gender sex female ethnicity")  # In any name, such as gender_code.
NO_TASKS = _words("score result outcome count freq frequency weight passed winrate max min")
EXTRA_TASKS = _words(
    "bonus extra essay challenge warmup practice question item task problem exercise puzzle part "
    "quiz midterm final exam homework project lab"
)
NO_WORKERS = _words("points weight weights difficulty maximum value all")
# These may stand beside the word that makes a line a summary, as in "Class average".
QUALIFIERS = _words("class group column item question task per max possible available p")
