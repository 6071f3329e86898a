import pytest

from baliza.translation.extraction import found_in
from baliza.translation.holes import faults_of
from baliza.translation.matching import Translator

FIXED = {"carried": "repetido", "single source": "fonte única", "place": "local", "it is late": "está atrasado"}
TEMPLATES = {
    "row {row}: {cause}": "linha {row:number}: {cause:message}",
    "unknown {what} {name!r}": "{what:message} desconhecido: {name}",
    "{cell} is not a date": "{cell} não é uma data",
    "{name}: {count} rows read": "{name}: {count:number} linhas lidas",
    "{series} of {day} waits: {holds}": "{series} de {day:date} aguarda: {holds:list}",
    "excluded by {author}: {reason}": "excluído por {author}: {reason}",
    "{a} to {b} to {c} to {d} to {e} ends": "{a}, {b}, {c}, {d} e {e} terminam",
}
translate = Translator(FIXED, TEMPLATES).translate


@pytest.mark.parametrize(
    ("english", "portuguese"),
    [
        ("row 7: unknown place 'Betin'", "linha 7: local desconhecido: 'Betin'"),
        ("row 7: 31/02 is not a date", "linha 7: 31/02 não é uma data"),
        ("a: 2.csv: 12,500 rows read", "a: 2.csv: 12.500 linhas lidas"),
        ("gas of 2024-03-25 waits: carried; single source", "gas de 25/03/2024 aguarda: repetido; fonte única"),
        ("file.csv: it is late", "file.csv: está atrasado"),
        ("carried; something new", "repetido; something new"),
        ("it is late\n  - row 2: it is late\nno template", "está atrasado\n  - linha 2: está atrasado\nno template"),
    ],
)
def test_a_written_message_is_translated_with_the_messages_inside_it(english, portuguese):
    assert translate(english) == portuguese


@pytest.mark.parametrize("own", ["carried", "it is late; carried", "1,234.5 on 2024-03-25", "{reason} \\1 <b>"])
def test_a_users_own_text_is_left_as_it_is(own):
    assert translate(f"excluded by ana: {own}") == f"excluído por ana: {own}"
    assert translate(f"unknown place {own!r}") == f"local desconhecido: {own!r}"


def test_text_that_nearly_fits_in_countless_ways_is_left_in_english():
    text = " ends" + " to " * 900
    assert translate(text) == text


def test_the_extractor_takes_prose_and_leaves_code(tmp_path):
    source = tmp_path / "module.py"
    source.write_text(
        '"""A docstring is no message."""\n'
        "def refuse(row, file, language):\n"
        '    assert row, "never so"\n'
        '    Column("price", aliases="preço, valor do negócio", help="of the deal")\n'
        '    re.compile("day of month")\n'
        '    language.say("Price")\n'
        '    Table(name="tenders", title="Tenders")\n'
        "    raise Error(f\"{row.name!r} is not in {file.name}.\\n  - {len(row.cells):,} {'cells were read'}\")\n"
    )
    assert [tuple(found) for found in found_in(source)] == [
        ("of the deal", True),
        ("Price", False),
        ("Tenders", True),
        ("{name!r} is not in {name2}.", True),
        ("cells were read", True),
    ]


def test_a_translation_must_keep_its_holes():
    assert faults_of("{a} of {b!r}", "{b} de {a:date}") == []
    assert faults_of("{a} of {b}", "{a:data} de {c}") == [
        "it lacks {b}",
        "the English has no {c}",
        "data is not a form",
    ]
