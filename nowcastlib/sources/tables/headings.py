"""What the usual headings mean, in English, Portuguese and their neighbours."""

import re
from dataclasses import dataclass

from nowcastlib.sources.tables.spellings import fold, unmarked


@dataclass(frozen=True)
class Words:
    """A pattern for whole cells that ignores case, accents, underscores and the marks of footnotes."""

    pattern: str

    def __contains__(self, cell: str) -> bool:
        return len(cell) < 200 and bool(re.fullmatch(self.pattern, fold(unmarked(cell).replace("_", " "))))


PERIOD = Words(
    r"((observation|obs|reference|ref|sas) ?)?"
    r"(dates?|data|datum|fecha|time|period[oe]?|month|mes|quarter|trimestre|year|ano|day|dia|week"
    r"|jahr|zeit|anno|annee|时间|日期|年月日?|年份?|時点|時間軸)"
    r"( (period|de referencia.*|end(ing|ed)))?( ?\(.*\))?|.*\\time( period)?"
)
ANY_DATE = Words("dates?|data|datum|fecha")  # may head the period or its release
SDMX_PERIOD = Words(r"(.*\\)?time period(:.*)?|.*\\time")
SDMX_VALUE = Words(r"obs value(:.*)?")
SDMX_ENVELOPE = Words(r"last update|action|structure( name)?")
OTHER_DATE = Words(
    r".*(updat|releas|vintage|realtime|publi|atualiza|actualiza|divulga|extract|export).*"
    r"|series (start|end)|(first|last|latest) .*|stand vom"
)
FISCAL = Words(r"((.*\W)?(fiscal|financial) (year|quarter|period)|fy\b|(ano|exercicio) fiscal).{0,15}|年度")
PART_OF_YEAR = {
    "M": Words("month|mese?|mois|monat|月份?"),
    "Q": Words("(fiscal )?(quarter|qtr)|trimestre|trim|quartal|季度|四半期"),
    "W": Words("week|semana|semaine|woche"),
}
DAY = Words("day|dia|jour|tag|giorno|日")
CALENDAR_PART = Words("year|ano|quarter|qtr|trimestre|month|mes|week|day|dia|date|period|time")
NUMBERED = Words(  # whole numbers under these measure nothing
    r"line|s[lr]?\.? ?no\.?|(.*\W)?(code|codigo|コート)|(.*\W)?(flags?|footnotes?)(\W.*)?"  # コード, folded
)
VALUE = Words(r"(obs(ervation)? )?values?(:.*)?|valor(es)?|valeur|wert|osservazione|valore|obs|observations?")
SERIES_NAME = Words(r"series?( name| id)?|name|title|indicator|(designacao|descricao|nome)( da serie)?")
IDENTIFIER = Words(
    r"(series?|serie) ?(id|name|code|key)?|(id|codigo|designacao|descricao|nome)( d[ae] serie)?|name|code|key"
    r"|indicator|indicador|variable|country|pais|geo|region|ticker|symbol|vintage"
)
GROUPS = Words(  # numbers under these count no months or quarters
    r"value|id|code|.*(regi[oa]|state|provin|sector|group|class|categor|type|tile\b|zone|area|distri|\bage\b).*"
)
SCALE = Words(r"units?( of measure| mult.*)?|uom|unidade?|einheit|scal(e|ar)( factor)?|multiplier|magnitude")
MAGNITUDE = Words(r".*\b(thousand|[mb]illion|trillion|milh|millon|mil\b|mio|mrd|mn\b|bn\b|per ?cent).*")
GROWTH = Words(r".*(growth|change|varia[ctz]|cre[s]?cim|croissance|veranderung).*")
REMARK = Words(
    r"(.*\W)?(flags?|(foot)?notes?|notas?|comments?|remarks?|annotations?|observacoes|注[釈記]|备注)(\W.*)?"
    r"|(obs(ervation)? |conf(identiality)? )?status|estado.*|symbol"
)
STATUS = Words(
    r"[*&]*|(prov[iv]|prelim|estima|revis|defini|final|flash|forecast|break|normal|confiden|vorl|endg).{0,25}"
)
MEASURE = Words(r"(units?|uom|unidade?|einheit|(series |data )?type)\b.*")
METADATA = Words(r"(scal(e|ar)|decimals|frequency|source|base)\b.*|.*(updat|releas|weight|万分比).*")
UNIT = Words(r"[(\[%$€].*|(units?|unidade|index|indice|percent|million|milh|billion|thousand|eur|usd)\b.*")
SUMMARY = Words(
    r"((grand|annual|sub) ?)?(total|sum|soma|average|mean|media|min|max|count|source|fonte)\b.*|#.*"
)
NOTE = Words(r"[*†(\[#].*|\d[.)/].*|(sources?|fonte|fuente|quelle|notes?|notas?|footnotes?|page)\b.*")
CONTINUED = Words(r".*\b(cont(inu\w+|'?d)?|concluded|fortsetzung|suite)\b.*")
