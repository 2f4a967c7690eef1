"""Infers the code page of text that is not Unicode."""

import re
from itertools import pairwise

from charset_normalizer import from_bytes

from fttc_exact.errors import InputError

# What spreadsheets save in, commonest first. Short files fit many, so the order settles doubts.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "cp932", "gb18030", "cp949", "cp950"),
)
_SAMPLE_BYTES = 2_000_000


def likeliest_code_page(content: bytes) -> str:
    """The code page under which the words with accents look most like words."""
    cells = re.split(rb'[\n\r\t,;"]', content[:_SAMPLE_BYTES])
    # Rows of digits would drown the evidence.
    sample = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii())) or content
    matches = from_bytes(sample, cp_isolation=list(_CODE_PAGES), threshold=0.5)
    doubt = {
        page: (round(match.chaos, 1), _oddities(str(match)), _CODE_PAGES.index(page))
        for match in matches
        for page in match.could_be_from_charset
    }
    if not doubt:
        raise InputError("cannot tell the text's encoding. Save it as UTF-8, or give --encoding.")
    return min(doubt, key=doubt.__getitem__)


def _oddities(text: str) -> int:
    """How often a symbol touches a letter, or an accented capital follows a small letter."""

    def symbol(sign: str) -> bool:
        return not (sign.isascii() or sign.isalpha() or sign.isspace() or sign in "’‘“”–—")

    return sum(
        (symbol(a) and b.isalpha())
        or (a.isalpha() and symbol(b))
        or (a.islower() and b.isupper() and not (a + b).isascii())
        for a, b in pairwise(text[:10_000])
    )
