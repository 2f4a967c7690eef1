import json

import pytest

from fttc_exact import InputError, read_market
from fttc_exact.errors import ReadingNote

NAMES = {
    "cp1254": ["Şule Çağrı İpek", "Müzik Satranç Fotoğrafçılık", "Ayşe Resim"],
    "cp1255": ["ספרייה מעבדה אולם", "דנה יוסי"],
    "cp932": ["図書館 体育館", "田中 佐藤 鈴木", "サッカー テニス", "数学"],
    "euc_jp": ["図書館 体育館 としょかん"],
    "cp1252": ["Café", "Þórður Guðrún", "São Conceição", "Søren Åse", "Zoë’s £5", "ÉCOLE CAFÉ"],
    "cp1250": ["Dvořák Černý", "Michał Paweł"],
    "cp1251": ["химия физика", "Київ Львів"],
    "cp1253": ["Αθήνα Πάτρα"],
    "cp1256": ["مكتبة مختبر"],
    "cp1257": ["Jānis Bērziņš"],
    "gb18030": ["图书馆 体育馆"],
    "cp949": ["도서관 체육관"],
    "cp950": ["圖書館 體育館"],
    "mac_roman": ["Café Zoë Müller"],
    "cp850": ["Größe Bäcker"],
}
MARKET = {"houses": ["a", "b"], "agents": {"1": {"prefers": "b"}}}


@pytest.mark.parametrize(
    ("page", "houses"), [(page, names.split()) for page in NAMES for names in NAMES[page]]
)
def test_a_code_page_is_guessed_from_a_few_names_and_said(saved, page, houses):
    ranks = ",1" * len(houses)
    form = json.dumps({"houses": houses, "agents": {"1": {"prefers": []}}}, ensure_ascii=False)
    for name, text in ("m.json", form), ("t.csv", f"rank,{','.join(houses)}\ns1{ranks}\n"):
        with pytest.warns(ReadingNote, match=f"read as {page}.*--encoding"):
            assert list(read_market(saved(text.encode(page), name)).houses) == houses


def test_encoding_overrides_the_guess(saved):
    path = saved("rank,Győr\ns1,1\n".encode("cp1250"))
    assert read_market(path, encoding="cp1250").houses == ("Győr",)
    for encoding in "cp9999", "rot13", "undefined":
        with pytest.raises(InputError, match=encoding):
            read_market(path, encoding=encoding)


def test_japanese_in_seven_bits_is_known_by_its_marks(saved):
    with pytest.warns(ReadingNote, match="iso2022_jp"):
        assert read_market(saved("rank,図書館\ns1,1\n".encode("iso2022_jp"))).houses == ("図書館",)


@pytest.mark.parametrize(
    "text",
    ["```json\n%s\n```", "Here it is:\n\n```\n%s\n```\nEnjoy!\n", "~~~ JSON\r\n%s\r\n~~~\r\n"],
)
def test_json_in_a_markdown_fence_is_the_json(saved, text):
    fenced = read_market(saved(text % json.dumps(MARKET), "m.json"))
    assert fenced == read_market(saved(json.dumps(MARKET), "m.json"))


def test_an_error_inside_a_fence_keeps_its_line(saved):
    with pytest.raises(InputError, match="line 4, column 2"):
        read_market(saved("Hello\n```json\n{\n oops}\n```\n", "m.json"))
