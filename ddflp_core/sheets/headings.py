"""What a heading says that its column is."""

import re
import unicodedata
from functools import cache, lru_cache

from ddflp_core.sheets.cells import Cell, text_of

FROM = (
    "from|source|src|origin|sender|sending|von|quelle|herkunft|origen|desde|origem|origine|depuis"
    "|départ|provenance|van|från|fra|skąd|odkud|nereden|kaynak|dari|asal|откуда|из|от|từ"
    "|从|起点|出发地|来源|出発|搬送元|移動元|출발|출발지|من|से"
)
TO = (
    "to|destination|dest|dst|target|sink|receiver|nach|ziel|senke|destino|hasta|hacia|destinazione"
    "|vers|arrivée|naar|till|til|dokąd|kam|nereye|hedef|ke|tujuan|куда|đến"
    "|到|终点|目的地|到着|搬送先|移動先|도착|도착지|إلى|तक"
)
DEPARTMENT = (
    "departments?|dept|machine(?: type| group)?|work ?cent(?:er|re)|work ?ctr|wc|(?:work ?)?station"
    "|resource|equipment|facility|abteilung|arbeitsplatz|maschine|departamento|máquina|reparto"
    "|centro de trabajo|atelier|poste(?: de travail)?|bölüm|makine|departemen|mesin"
)
PLACE = f"{DEPARTMENT}|location|loc|bin|area|zone|node|site|cell|process|storage|lagerort|ort"
VOLUME = (
    "volumes?|flows?|loads?|trips?|moves|movements|transfers|quantity|qty|amount|demand|pallets"
    "|units|pieces|pcs|count|frequency|freq|forecast|menge|anzahl|bedarf|stück(?:zahl)?|fahrten"
    "|transporte|paletten|cantidad|viajes|flujo|volumen|demanda|unidades|quantité|flux|demande"
    "|trajets|quantità|viaggi|flusso|domanda|quantidade|viagens|fluxo|aantal|hoeveelheid|ritten"
    "|antal|ilość|množství|miktar|adet|sefer|talep|jumlah|frekuensi|количество|объём|số lượng"
    "|数量|流量|物流量|수량|الكمية|मात्रा"
)
PERIOD = (
    "periods?|years?|quarters?|months?|weeks?|seasons?|phase|fy|yr|qtr|wk"
    "|periode|jahr|quartal|monat|woche|kw"
    "|periodo|año|ano|anno|année|trimestre|mes|mese|mois|semana|semaine|dönem|yıl|tahun|bulan"
)
TIMES = f"{PERIOD}|day|shift|hour|annum|tag|schicht|día|jour"
SPAN = "hours?|hrs?|h|minutes?|mins?|seconds?|secs?|s"
LENGTH, POSITION = "mm|cm|m|ft", "pos|position|coord|coordinate"
WORK = "process|processing|proc|cycle|run|unit|operation|op|machining|machine|standard|std|step"
PIECE = "(?: per (?:unit|piece|pc|part|item|load|job))?"
ID, NAME = "(?: (?:id|no|nr|num|number|code))", "(?: (?:name|description|desc|text))"
PRODUCT = (
    "products?|parts?|items?|sku|article|material|job|teil|artikel|produkt|producto|pieza|produit"
    "|pièce|prodotto|articolo|produto|ürün|parça|produk"
)
STEP = (
    "steps?|seq|sequence|(?:operation|oper|op)(?: seq| sequence)?|order|stage|schritt|vorgang|ag"
    "|arbeitsgang|afo|folge|reihenfolge|paso|secuencia|operación|étape|fase|sıra|adım|urutan"
)
# By field: the headings that say so plainly, then those that yield to the plain ones.
HEADINGS = {
    "from": (
        f"(?:(?:{PLACE}) )?(?:{FROM}|de|da|od)(?: (?:{PLACE}))?{ID}?",
        f"(?:.* )?(?:{FROM})(?: .*)?",
    ),
    "to": (f"(?:(?:{PLACE}) )?(?:{TO}|para|do)(?: (?:{PLACE}))?{ID}?", f"(?:.* )?(?:{TO})(?: .*)?"),
    "volume": (
        "(?:(?:annual|yearly|monthly|weekly|daily|total|planned|order|material|unit|number of|no of"
        f"|num) )?(?:{VOLUME})(?: (?:{VOLUME}|moved))?"
        f"(?: (?:per |pro |por |par )?(?:{TIMES}))?",
    ),
    "distance": (
        "(?:travel )?(?:distances?|dist|length|met(?:er|re)s|feet|entfernung|distanz|weg|distancia"
        "|distanza|afstand|mesafe|jarak|расстояние|距离|距離)"
        "(?: in)?(?: (?:m|km|ft|met(?:er|re)s|feet))?",
    ),
    "cost": (
        "(?:(?:unit|handling|transport|move) )?(?:costs?|kosten|costo|coste|coût|custo|maliyet)"
        "(?: factor| per (?:unit|load|trip|move|m|met(?:er|re)|distance|unit distance))?",
    ),
    "period": (f"(?:fiscal |planning )?(?:{PERIOD})(?:{ID}|{NAME})?",),
    "product": (
        f"(?:{PRODUCT}){ID}?|(?:teile|artikel|material|sach)(?:nummer|nr)",
        f"(?:{PRODUCT}){NAME}",
    ),
    "department": (
        f"(?:{DEPARTMENT}){ID}?|duplicate",
        f"(?:{DEPARTMENT})(?:{NAME}| dept| department| machine)",
    ),
    "name": ("name|nombre|nom|nome",),
    "step": (f"(?:{STEP}){ID}?",),
    "route": (
        "routes?|routing|path|ruta|gamme|arbeitsplan|rota",
        "(?:\\w+ )?(?:sequence|process|route|routing|steps|operations)",
    ),
    "process_time": (
        f"(?:(?:{WORK}) )?(?:times?|duration)(?: in)?(?: (?:{SPAN}))?{PIECE}(?: (?:{SPAN}))?"
        f"|(?:(?:{WORK}) )?(?:hours|hrs|minutes|mins|seconds){PIECE}"
        "|zeit|bearbeitungszeit|stückzeit|tiempo|temps|tempo|süre|waktu",
    ),
    "setup_time": (
        f"(?:set ?up|changeover)(?: times?)?(?: (?:{SPAN}))?(?: per (?:load|batch|lot))?|rüstzeit",
    ),
    "load_size": ("load size|(?:pieces|units|pcs) per load",),
    "variability": ("variability",),
    "duplicates": ("duplicates",),
    "machines": ("(?:(?:number of|no of|num) )?machines(?: per duplicate)?|machine count",),
    "relocation_cost": (
        "relocation(?: costs?)?(?: per \\w+)?|(?:moving|rearrangement|shifting) costs?",
    ),
    "capacity": ("capacity(?: per (?:period|duplicate))?",),
    "fixed": ("fixed(?: at| location)?",),
    "width": (f"(?:width|w|breite|ancho|largeur)(?: (?:{LENGTH}))?",),
    "depth": (
        f"(?:depth|d|tiefe|fondo|profondeur)(?: (?:{LENGTH}))?",
        f"(?:length|l|länge|largo)(?: (?:{LENGTH}))?",
    ),
    "area": (
        "(?:(?:floor|required) )?(?:area|fläche|área|surface)(?: (?:m2|sq ?m|sq ?ft|required))?",
    ),
    "max_aspect": ("(?:max|maximum) aspect(?: ratio)?|aspect(?: ratio)?",),
    "min_side": ("(?:min|minimum) side(?: length)?",),
    "rotation": ("rotation|rotated|turned|angle|orientation|drehung|winkel",),
    "turns": ("turns|may turn|rotatable",),
    "location": (f"(?:location|site|cell|position|spot|bay|standort)(?:{ID}|{NAME})?",),
    "column": (f"(?:column|col){ID}?",),
    "row": (f"row{ID}?",),
    "x": (f"(?:(?:{POSITION}) )?x(?: (?:{LENGTH}|{POSITION}))?",),
    "y": (f"(?:(?:{POSITION}) )?y(?: (?:{LENGTH}|{POSITION}))?",),
    "unit": ("(?:\\w+ )?(?:unit|uo ?m|unit of measure)|einheit|me",),
    "note": ("notes?|comments?|remarks?|description|bemerkung|bezeichnung",),
}
# Words that mark a column as a fact about its row: never a volume, a period or an end of a trip.
RECORD = "id|no|nr|num|code|index|ticket|serial|record|ref|date|datum|fecha|timestamp|valid|at"
ASIDE = re.compile(
    f"(?:.* )?(?:{RECORD}|number|time|price|preis|precio|prix|costs?|weight|kg"
    "|batch|lot|size|losgrösse|losgroesse|stock|inventory|margin|revenue|share|percent|rank|priority|area|average|avg|mean"
    "|rate|throughput|speed|available"
    "|.* per (?:pallet|box|hour|hr|minute|min)|pcs h"
    "|growth|scrap|yield|version|revision)(?: .*)?"
)
OTHER_MEASURE = {
    "volume": re.compile(r"[€$£¥]|[(\[](eur|usd|gbp|chf)[)\]]", re.I),
    "capacity": re.compile(r"[(\[](kg|t|kw|l|m3|pcs|pieces|units|pallets)\b", re.I),
}
IS_RECORD = re.compile(f"(?:.* )?(?:{RECORD}|number|order|row|line|seq)(?: .*)?|")
TOTALS = (
    "totals?|sum|summe|gesamt|gesamtsumme|insgesamt"
    "|toplam|totale|totaal|totalt|suma|summa|somme|soma"
    "|razem|celkem|итого|всего|合计|合計|总计|합계|σ|∑"
)
TOTAL = re.compile(f"(grand |row |column |sub)?({TOTALS})( (in|out|from|to))?:?")
FOOTER = re.compile(
    r"(?:checked|prepared|approved|printed|created|updated|revised|exported) (?:by|on|at):?"
    r"|(?:source|notes?|date|author|version|revision|stand|quelle):",
    re.I,
)


def fold(text: str) -> str:
    """Without case and accents."""
    parted = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(letter for letter in parted if not unicodedata.combining(letter))


@lru_cache(2**12)
def words(heading: Cell) -> str:
    """Plain words, without a unit in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text_of(heading))
    return " ".join(re.sub(r"[(\[].*|[_.:#/\\*-]", " ", fold(text)).split())


@cache
def pattern(text: str) -> re.Pattern[str]:
    return re.compile(fold(text))


def rank(heading: Cell, field: str) -> int:
    """2 where the heading plainly names the field, 1 where it may, and otherwise 0."""
    text = words(heading)
    if field in ("volume", "capacity") and OTHER_MEASURE[field].search(text_of(heading)):
        return 0
    for level, wording in enumerate(HEADINGS.get(field, (field.replace("_", " "),))):
        if pattern(wording).fullmatch(text):
            return 0 if level and field in ("from", "to") and _is_no_end(text) else 2 - level
    return 0


def _is_no_end(text: str) -> bool:
    """Such as From/To, Valid from or Distance to dock."""
    both = all(pattern(HEADINGS[end][1]).fullmatch(text) for end in ("from", "to"))
    facts = "date|time|valid|distance|cost|assigned|document|country"
    other = f"(?:.* )?(?:{VOLUME}|{PERIOD}|{facts})(?: .*)?"
    return both or bool(pattern(other).fullmatch(text))


@lru_cache(2**12)
def is_known(heading: Cell) -> bool:
    """X, Y, W and D are as likely to be names in a chart, and a loose match to be one in a list."""
    plain = (field for field in HEADINGS if field not in ("x", "y", "width", "depth", "rotation"))
    return any(rank(heading, field) > (field in ("from", "to", "route")) for field in plain)


def is_aside(heading: Cell) -> bool:
    marked = "%" in text_of(heading) or OTHER_MEASURE["volume"].search(text_of(heading))
    return bool(marked or pattern(ASIDE.pattern).fullmatch(words(heading)))


def is_record(heading: Cell) -> bool:
    """Whether it heads what tells a log's rows apart, such as an ID or a date."""
    return heading is not None and bool(IS_RECORD.fullmatch(words(heading)))


@lru_cache(2**14)
def is_total(cell: Cell) -> bool:
    return bool(TOTAL.fullmatch(text_of(cell).casefold()))


@lru_cache(2**12)
def mentions_total(cell: Cell) -> bool:
    return any(map(is_total, text_of(cell).split()))


def is_footer(cell: Cell) -> bool:
    return bool(FOOTER.fullmatch(text_of(cell)))


def numbered(heading: Cell) -> tuple[str, int] | None:
    """("step", 2) for Step 2, 2nd step or Second step."""
    ordinals = "first second third fourth fifth sixth seventh eighth ninth tenth"
    text = f" {words(heading)} "
    for number, word in enumerate(ordinals.split(), 1):
        text = text.replace(f" {word} ", f" {number} ")
    match = re.fullmatch(r"(\D*)(\d{1,6})(?:st|nd|rd|th)?(\D*)", text)
    return (" ".join(f"{match[1]} {match[3]}".split()), int(match[2])) if match else None


def time_unit(heading: Cell) -> str | None:
    """h, m or s, where the heading gives one."""
    units = re.findall(f"(?<![a-z])({SPAN})(?![a-z])", text_of(heading).casefold())
    return units[0][0] if units else None
