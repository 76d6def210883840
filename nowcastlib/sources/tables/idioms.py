"""Ways of naming a period that are first put into plainer words. All take text that `fold` has seen."""

import re
import unicodedata

MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
)
MONTHS = {
    name[:length]: number
    for language in MONTH_NAMES
    for number, name in enumerate(language.split(), start=1)
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
} | {"mrz": 3}
ENGLISH_MONTHS = dict(enumerate(MONTH_NAMES[0].split(), start=1))

ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911, "民国": 1911}  # the year before each began
TO = "[-~\u2013\u301c至]"
SPLIT_YEAR = re.compile(
    r"(?:(?<=fy)|(?<=fy )|(?<!\d)(?=(?:19|20)\d\d))((?:\d\d)?\d\d) ?[-/\u2013] ?((?:\d\d)?\d\d)(?![-/.]?\d)"
)
FISCAL_MARK = re.compile(r"(?<![a-z])(?:fy|fiscal(?: year)?)(?![a-z])|年度")
NAMED_RANGE = re.compile(rf"([a-z]{{3,10}})\.? ?(?:{TO}|/| (?:to|a|bis) ) ?([a-z]{{3,10}})")
NUMBERED_RANGE = re.compile(
    rf"(?<=\d{{4}})[/. ]+(\d\d?) ?{TO} ?(\d\d?)\.?(?=$|[ (*])|^(\d\d?) ?{TO} ?(\d\d?)[/ ](?=\d{{4}})"
)


def without_ideographs(text: str) -> str:
    """Chinese, Japanese and Korean periods in Western words: 令和4年1月 is 2022 january."""
    text = unicodedata.normalize("NFC", text)
    text = re.sub(
        rf"({'|'.join(ERAS)}) ?(元|\d+)", lambda m: str(ERAS[m[1]] + int(m[2].replace("元", "1"))), text
    )
    text = re.sub("[一二三四](?=季|四半期)", lambda m: str(" 一二三四".index(m[0])), text)
    # 第1-3季度 is the year to date, which stands on its last quarter.
    text = re.sub(rf"第? ?(?:1{TO})?([1-4]|iv|i+) ?(?:季度?|四半期|분기)", r" \1 q ", text)
    text = re.sub(rf"(\d+) ?月? ?{TO} ?(\d+) ?月[期份]?", r" \1-\2 ", text)
    text = re.sub(r"(\d+) ?[月월][份分末]?", lambda m: f" {ENGLISH_MONTHS.get(int(m[1]), m[0])} ", text)
    text = re.sub("平均|合?[計计]|全年", " annual ", text)
    return " ".join(re.sub("暦?年(?!度)|[년日일]", " ", text).split())


def fiscal_year(text: str) -> tuple[str, str]:
    """The text with a fiscal year as one number, and which year that is.

    The label gives `both` in 2021-22 (the first is kept), the `first` in 2021年度, and `either` in FY2022.
    """
    kind = ""
    if (split := SPLIT_YEAR.search(text)) and (int(split[2]) - int(split[1])) % 100 == 1:
        text, kind = f"{text[: split.start()]} {split[1]} {text[split.end() :]}", "both"
    if mark := FISCAL_MARK.search(text):
        text, kind = FISCAL_MARK.sub(" ", text), kind or ("first" if mark[0] == "年度" else "either")
    return text.strip(), kind


def month_range(text: str) -> tuple[str, tuple[int, int] | None]:
    """The text without a range such as Jan-Mar or 4-6, and that range's first and last month."""
    if (named := NAMED_RANGE.search(text)) and named[1] in MONTHS and named[2] in MONTHS:
        return text.replace(named[0], " "), (MONTHS[named[1]], MONTHS[named[2]])
    if numbered := NUMBERED_RANGE.search(text):
        first, last = (int(month) for month in numbered.groups() if month)
        if max(first, last) <= 12:
            return NUMBERED_RANGE.sub(" ", text), (first, last)
    return text, None
