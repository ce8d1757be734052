"""Every list of words, and every pattern of words, that the readers know: English and German.

A pattern that is plain text is searched in a heading's words, which `words_of` gives in lower
case and without punctuation. A compiled pattern is applied to the text as it is written.
"""

import re

# --- Units

POUND_FORCE = 4.4482216152605  # N
PSI = POUND_FORCE / 25.4**2  # a pound-force on a square inch, in MPa
MEGAPASCALS = {
    **dict.fromkeys(["mpa", "n/mm2", "nmm-2", "mn/m2", "megapascal"], 1.0),
    **dict.fromkeys(["gpa", "kn/mm2"], 1e3),
    **dict.fromkeys(["kpa", "kn/m2"], 1e-3),
    **dict.fromkeys(["pa", "n/m2", "pascal"], 1e-6),
    **dict.fromkeys(["psi", "lbf/in2", "lb/in2"], PSI),
    **dict.fromkeys(["ksi", "kpsi", "kip/in2"], 1e3 * PSI),
    **dict.fromkeys(["kgf/mm2", "kp/mm2", "kg/mm2"], 9.80665),
    **dict.fromkeys(["kn/cm2", "dan/mm2"], 10.0),
}
TIME_UNIT = re.compile(r"s|secs?|seconds?|sek|sekunden?|seg|ms|msec|μs|us|ns|min|h|hrs?|hours?")
SECONDS = {
    r"s|secs?|seconds?|sek|sekunden?|seg": 1.0,
    r"ms|msec|millis(econds?)?": 1e-3,
    r"μs|us|usec|micros(econds?)?": 1e-6,
    r"ns|nsec|nanos(econds?)?": 1e-9,
    r"mins?|minute[ns]?": 60.0,
    r"h|hrs?|hours?|stunden?": 3600.0,
    r"d|days?": 86400.0,
}
OTHER_UNIT = re.compile(
    r"[kmd]?n|newtons?|volts?|lbf?|lbs|kips?|kgf?|k?n[-.·*]?m+|k?n/m+|lbf?/in|[mcμu]?m|in|inch|%|[μu](ε|e|strain)"
    r"|microstrain|[mμu]?m/m+|in/in|m?v|k?hz|°[cf]?|deg[cf]?|rad|rpm|m/s2?|g|bar|k?w"
)
COUNT_UNIT = re.compile(
    r"-*|1|#|nf?|counts?|cycles?|cyc|segments?|zyklen|ciclos|lw|ssp|lastwechsel|(schwing|last)spiele"
)
CYCLE_MULTIPLES = {
    1e3: r"kilo|\bk ?(cyc|zyk|lw)|(cycles|life|^nf?) +k$|thousand|tausend|\btsd\b"
    r"|\b1[ ,.]?000s?$|\b1[ ,.]?000s? [a-z]",
    1e6: r"mega ?(cyc|zyk)|\bm ?(cyc|zyk|lw)|million|\bmio\b|\b1[ ,.]?000[ ,.]?000\b",
}
SUFFIX_UNITS = ("kn", "lbf", "kgf", "mm", "ms", "sec", "%")
TEMPERATURE_UNITS = ("°C", "°F", "degC", "Deg C", "K")
TEMPERATURE = r"\btemp(eratur\w*)?\b"
IN_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
UNIT_SUFFIX = re.compile(r"(?: in |\s*[/,]\s*|[ _-])(?=(\S+)$)", re.IGNORECASE)
QUALIFIER = re.compile(
    r"(?i)nominal|net|gross|true|axial|eng.*|s|sigma|σ|.*=.*|\d+|total|elapsed|full"
    r"|(ac|ak)?[ck]um.*|exceed.*"
)
N_PER_MM = {"N/mm": 1.0, "kN/m": 1.0, "N/m": 1e-3, "kN/mm": 1e3, "N/cm": 0.1}
N_PER_MM |= dict.fromkeys(("lbf/in", "lb/in"), POUND_FORCE / 25.4)
TICKS = r"\b(ticks?|counts?|samples|frames?|ps)$"

# --- What a column holds

_SYMBOL = "(?:s|sig|sigma|stress|tau|spannung) ?"
LOGARITHM = "(?:log(?: 10| 2| e)?|lg|ln)"
LOGARITHM_OF = re.compile(r"(?i)(log|lg|ln)[ _]?(10|2|e)? ?[(\[](.+?)[)\]](.*)")
CUMULATIVE = (
    r"\b[ck]um(ul\w*|m|sum)?\b|accum|akkum|summen|aufsumm|exceed|uberschreit|running (sum|total)"
    r"|to date|so far|at or above|or (more|higher|greater)"
)
CYCLES_BEYOND = re.compile(r"(?i)(cycles|count|number|^n\b).*(≥|>|exceed|above)")
HALF_CYCLES = (
    r"\b(half|semi|demi|1 2) ?(cyc|count)|\bhalb\w* ?(zykl|schwing|last|wechsel)|segment|reversal"
    rf"|umkehr|\bhalves\b|^n half$|^({LOGARITHM} )?2 n"
)
# In a name as it is written, since the words of "Range/2" are those of "Range 2".
HALVED = re.compile(
    r"(?i)/ ?2(?![\d.,])|^(0[.,]5|½|1[/⁄]2) ?[x×*·]?"
    r"|\b(half|semi|halbe)[ _-]?(of )?(the )?"
    r"(?=(stress|load|force|strain|spannungs|last|kraft)?[ _-]?(range|schwingbreite))"
)
SUM_SIGN = re.compile(r"^[Σ∑] ?(?i:n_?i?|h|cycles|counts?)$")
# The first pattern that matches decides, so "peak to peak" is a range and not a peak.
MEASURES = {
    "range": r"\branges?\b|\bdelta\b|\bd ?(s|sigma)\b|schwingbreite|\bspanne\b|doppelamplitude"
    r"|\b(peak|pk) (to )?(peak|pk)\b|\bp (to )?p\b|\bptp\b|spitze spitze"
    rf"|double (stress |load )?amplitude|doppelte \w*amplitude"
    rf"|(^2|\b2 x) (amplitude|{_SYMBOL}a\b)",
    "amplitude": rf"amplitude[ns]?\b|\bampl?\b|\balt(ernating)?\b|ausschlag|\b{_SYMBOL}(a|amp)\b",
    "maximum": rf"\b[sfp]?max(imum|imal\w*)?\b|\bupper\b|\b{_SYMBOL}(o|max)\b"
    r"|\bober(sp|last|kraft)|\bmax(stress|load|force)",
    "minimum": rf"\b[sfp]?min(imum|imal\w*)?\b|\blower\b|\b{_SYMBOL}(u|min)\b"
    r"|\bunter(sp|last|kraft)|\bmin(stress|load|force)|\bvalleys?\b|\btroughs?\b",
    "peak": r"\bpeaks?\b|\bspitze",
    "mean": rf"\bmeans?\b|\bmittel|\baverage\b|\b{_SYMBOL}(m|mean)\b",
    "from": r"^(from|von)\b",
    "to": r"^(to|nach|bis)\b",
}
KINDS = {
    "ratio": r"^(r|ratio)$|\b(r|stress|load) ?(ratio|value r|wert)\b|^r value|verhaltnis|^ratio r$",
    "time": r"\btime(stamp|s)?\b|^t$|zeit(stempel|punkt)?\b|\b(tiempo|temps|date|datum|datetime)\b",
    "index": r"^(index|idx|i|id|no|nr|num|number|n|row|line|zeile|scan|record|step|schritt|block"
    r"|stufe|(sample|point|row|scan|data point|messpunkt)s?( (no|nr|number|index))?|unnamed 0)$"
    r"|\b(specimen|coupon|probe|proben\w+|versuch\w*)( (no|nr|number|name))?$|\b(id|cluster)\b"
    r"|^test( (no|nr|number))?$",
    "ambient": r"\btemp(eratur\w*)?\b|freq|humidity|feuchte|^(width|thickness|area|breite|dicke)$",
    "property": r"(?<!fatigue )strength|festigkeit"
    r"|\b(uts|ultimate|yield|residual|modulus|modul|rate|limit|kt)\b"
    rf"|^{_SYMBOL}(ys|ts|uts|ult|p? ?0 2)$"
    r"|concentration|streckgrenze|^(e|rm|re|rp 0 2)$|\b(stress|load) (level )?(no|nr|number)\b",
    "stress": r"stress|spannung|sigma|fatigue strength"
    rf"|^({LOGARITHM} )?(delta |d|max |min )?{_SYMBOL}(a|m|o|u|max|min|amp|mean)?( ?\d)?$",
    "load": r"\b(loads?|last|force|kraft|belastung|level|lastniveau|(last)?horizont)\b",
    "cycles": r"cycle|\b[km]?cyc\b|zykl|ciclo|schwingspiel|lastspiel|lastwechsel|\b(lw|ssp)\b"
    r"|\bsegments?\b",
    "life": r"\b(life|lives|lifetime|lebensdauer|reversals|endurance)\b"
    rf"|^({LOGARITHM} ?)?(2 )?n ?(f|b|fail|failure|bruch|exp)?( (x )?[\d ]+| {LOGARITHM})?$",
    "count": r"\b(counts?|anzahl|haufigkeit|occurrences?|repeats?|repetitions?|wiederholungen)\b"
    r"|^(n|n ?i|number)$|\breversals\b|exceedances?\b|uberschreitung|haufigkeit"
    r"|^[ck]um\w*( (freq\w*|n|no|number))?$|^n ([ck]um\w*|exceed\w*|half|full)$|^halves$",
}
LAMINATE_LOAD = re.compile(r"(?:n|s|sig|sigma|σ|t|tau|τ|stress)(x|xx|y|yy|xy)")

# --- Tests

AVERAGE = r"\bmean\b|average|\bavg\b|median|\bmittel"
NOT_THE_LIFE = (
    rf"initiat|anriss|planned|target|predict|calc|estimat|\bfit|\bstd\b|{AVERAGE}"
    r"|\brun ?outs?\b|\bsoll|berechn"
)
MAY_BE_A_MEAN = (
    r"offset|\bstatic\b|steady|\bbias\b|\bpre ?(load|stress)|vorspann|vorlast|^mid ?range"
)
EXPLAINS_THE_LIFE = re.compile(r"(?i)(cycles )?(to|at) failure|failure|bruch|n_?[fb]")
STATED_RATIO = re.compile(
    r"(?:\bR|(?i:\b(?:stress|load|r)[ _-]?ratio|verh\w+ltnis)(?: R)?)"
    r"(?:\s*[=:]\s*|(?<=\w{4})\s+|(?<=\w{4} R)\s+)([-+]?(?:\d+(?:[.,]\d+)?|inf|∞))(?![\d.,]*\s*mm)"
)
RATIO_NAME = re.compile(r"^R ?= ?")
INFINITE = re.compile(r"(?i)[-+]?(inf(inity)?|∞)")
STRESS_LEVEL = r"level|cluster|stufe|niveau|horizont"
CONDITIONS = (
    r"material|werkstoff|alloy|legierung|\btemp(eratur\w*)?\b|angle|winkel|orientation|lay ?up"
    r"|serie|reihe|condition|zustand|surface|oberflache|environment|medium|batch|charge|\blot\b"
    r"|treatment|behandlung|notch|kerb|\bkt\b|direction|richtung|group|gruppe|variant|coating"
)
BOOKKEEPING = (
    r"remark|comment|\bnotes?\b|bemerk|kommentar|anmerk|operator|prufer|tested by|machine|maschine"
    r"|\brig\b|fail|fractur|bruch|crack|riss|origin|initiation|location|\bfile\b|\bunits?\b"
)
SOURCE = (
    r"^(channel|gauge|gage|sensor|node|element|location|variable|signal|kanal|messstelle)"
    r"( (name|id|no|nr|number))?$"
)

# --- The outcome of a test

EMPTY = "empty"  # in an argument, for an empty cell
YES = {"1", "true", "yes", "y", "ja", "j", "wahr", "x", "*", "✓", "✔"}
NO = {"0", "false", "no", "n", "nein", "falsch"}
BLANK = {"", "-", "--", "—", "nan"}
LETTERS = {"f": False, "b": False, "r": True, "s": True, "c": True, "d": True}  # True: a run-out
RUNOUT_SIGNS = (">", ">=", "≥", "+", "->", "→")
BROKE = r"fail|fractur|broke|break|ruptur|crack|bruch|gebrochen|versag|ausfall|ausgefallen|riss"
LASTED = (
    r"\brun ?outs?\b|\bran out\b|censor|zensiert|suspen[ds]|surviv|durchl\w{0,2} ?ufer"
    r"|durchgelaufen|\bintact\b|\bintakt\b|uberlebt|still running|discontinued"
    r"|^(ro|r o|dl|dnf|nf|stopped|abgebrochen|no break)$"
)
NOT = r"(?:\b(?:no|not|non|without|kein|keine|nicht|ohne|didn t|never) (?:a |to )?|\bun)"
OUTCOME = r"^(test |end )?(status|state|result|outcome|ergebnis|zustand|flag|event|ereignis|delta)$"
# People write 1 for a run-out under these headings, and also 1 for a failure.
USED_BOTH_WAYS = r"\b(cens|censor|censoring|censorship|zensur|zensierung|event|ereignis)\b"
# An inspector's verdict, which is about the specimen only where the other cells name failures.
FINE = r"^(i ?o|ok|o k|in ordnung|pass|passed|bestanden|good|gut|ohne befund|o b)$"
NOT_FINE = r"^(n ?i ?o|n ?ok|not ok|nicht (i o|in ordnung|bestanden))$"
ABOUT_A_FRACTURE = r"\b(mode|type|location|position|art|ort)\b|bruch(art|ort|bild|lage)|length"
LEGEND = re.compile(r"\b([01]) ?[=:] ?([^\d,;)\]]+)")
TESTED_AGAIN = (
    r"\bre ?(test|use|load|run)|previous|prior|former|earlier|after (a )?run|hochgesetz|wiederverw"
)
ORIGIN = (
    r"^((sub ?)?surface|internal|interior|oberflache|innen)$"
    r"|\b(pores?|inclusions?|fish ?eye|einschluss|weld (toe|root))\b"
)
INVALID = r"invalid|ungultig|\bgrip|\btabs?\b|einspann|exclude|discard|stopped|abort|abgebrochen"

# --- Tables of cycles

COUNTER = (
    r"\b(total|elapsed|index|counter|no|nr|id|current|completed|running)\b"
    r"|^(cycle|zyklus)( number)?$|nummer|zahler|gesamt|verstrichen|laufend"
)
COUNT = r"number of|no of|\bblock\b|\bapplied\b|^n\b|anzahl|haufigkeit|repe[at]|occurr|^counts?$"
HALF_FLAG = r"^(is )?half( cycle)?$"
ALLOWED_CYCLES = "failure|allowable|bruch|ertragbar"
COUNT_WORD = re.compile(
    r"\d+|\w|\w*(cyc|zykl|ciclo|spiel|wechsel|count|zahl|haufigkeit|repe|occurr|segment)\w*"
    r"|number|nombre|num|nb|ni|no|nr|of|in|per|pro|je|the|each|der|von|de|numero|full|whole|voll\w*|half"
    r"|reversals?|halves|total|gesamt\w*|block|bin|class|klasse|stufe|level|step|load|stress|axial|rainflow"
    r"|applied|actual|design|measured|fatigue|lw|ssp|wiederholungen|kilo|thousands?|millions?|mio"
    r"|year|jahr|annual|day|tag|hour|flight|pass|lap|mission|life|lifetime|absolute?|freq\w*"
)
SPECTRUM_IS_CUMULATIVE = (
    r"[ck]umul\w*\b(?! (fatigue )?(damage|schad))|exceedance|summenhauf|uberschreit"
)
HALVES_IN_PROSE = r"\bhalf ?cyc|\bhalb(zykl|schwing|wechsel)|\b(in|are|of) reversals"
HALF_MARKS = {"half", "half cycle", "halb", "halbzyklus", "residue", "residual", "residuum"}
FULL_MARKS = {"full", "full cycle", "whole", "closed", "voll", "ganz", "vollzyklus"}
LOWER_EDGE = (
    r"\b(min|minimum|low|lower|lo|from|start|begin|left|von|ab|untere?)\b|\bunter(?=grenze)"
)
UPPER_EDGE = r"\b(max|maximum|high|upper|hi|to|end|stop|right|bis|obere?)\b|\bober(?=grenze)"
CLASS = r"\b(bins?|class|interval|band|edges?)\b|klasse|intervall"
BOUND = r"\b(bound\w*|limit)\b|grenze"
# Any slash but the one in a unit such as N/mm².
BETWEEN_AXES = re.compile(r"(?i)\\|\||[,;]|/(?!\s*(?:[cm]?m|in)\b|mm|[kmg]?pa\b)| (?:vs\.?|x|by) ")

# --- Rows and cells

NO_VALUE = ("", "-", "--", "—", ".")  # what people write where there is no number
MISSING = re.compile(
    r"[-+]?(nan|inf|infinity|∞|1\.#\w+)|n/?a|n\.a\.|null|none|#n/?[av]|#[\w/]+[!?]|#{3,}$|\*{3,}$",
    re.IGNORECASE,
)
COMMENT = re.compile(r"\s*(#|%|//|!|```)")
# Any other cell without a number sends its rows the slow way, to the same result.
USUAL_MISSING = ["", ".", ",", "-", "--", "NaN", "NAN", "nan", "NA", "N/A", "n/a", "#N/A", "null"]
SUMMARY = re.compile(
    r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert|median|std\.? ?(dev\.?)?):?",
    re.IGNORECASE,
)
CLOSING = re.compile(r"(?i)\W*(end|ende|eof|notes?|source|quelle|anmerkung)\b")
COMMENT_OR_SUMMARY = re.compile(rf'\n[ "]*(?![\d\t])(?:[#%/!]|{SUMMARY.pattern}\W)', re.IGNORECASE)
SPECIMEN = re.compile(r"[A-Za-z]{1,3}[-_ .]?\d\S*")
RULE = re.compile(r"[-=_*+|: ]{4,}|```\w*|sep=.?")
NAME_WITH_UNIT = re.compile(r"[^\s\[(]+(?: ?[\[(][^\])]*[\])])?")
SPACE_INSIDE_NAME = re.compile(
    r"(?i) (?=(amplitude|range|ratio|to|failure$|in|mpa|ksi)\b|[\[(])|(?<=\bto) |(?<=\bmax) "
)
OUTCOME_HEADING = (
    "event|status|result|outcome|comment|run ?out|fail|fract|cens|bruch|durchl|ergebnis"
)
MISTYPED_NUMBER = re.compile(r"\W*\d[\d\W]*\w?[\d\W]*|[a-z]+ [-+]?\d+[.,]\d+")
DATE = re.compile(r"\d([-/.:])\d+\1\d\d")
TIME_STAMP = re.compile(r"\d:\d\d|\d{4}-\d\d-\d\d|\d\d[./]\d\d[./]\d{4}")
LABVIEW_START = "LabVIEW Measurement"
