"""The shipped Portuguese, on lines as the package writes them."""

import pytest

from baliza.errors import Problem
from baliza.names import listed, unknown
from baliza.translation import translated
from baliza.translation.catalogs import portuguese
from baliza.translation.holes import HOLE, holes_of, wording_of

EXAMPLES = {"number": "1,234.5", "term": "held", "date": "2024-03-25"}


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            str(Problem(7, f"origin: {unknown('place', 'Betin', ['Betim'])}")),
            "linha 7: origin: nome de praça desconhecido: 'Betin'; você quis dizer 'Betim'?",
        ),
        ("row 2: price is empty (in rows 2-4)", "linha 2: price está em branco (nas linhas 2-4)"),
        (
            "row 3: volume is a plain number, and cannot be in %",
            "linha 3: volume é um número puro e não pode estar em %",
        ),
        (
            f"{unknown('kind', 'deal', ['deals'])} Kinds: contracts, deals, freight",
            "nome de tipo de arquivo desconhecido: 'deal'; você quis dizer 'deals'? Tipos: contracts, deals, freight",
        ),
        ("row 3: price: 'high' is not a number", "linha 3: price: 'high' não é um número"),
        (
            "Columns converted: Price (USD) (from USD to BRL/m3), held (the profile ignores it) and 2 more",
            "Colunas convertidas: Price (USD) (de USD para BRL/m3), held (o perfil a ignora) e mais 2",
        ),
        (f"Amended: {listed(['new', '1.10', 'D3'], 2)}", "Retificados: new, 1.10 e mais 1"),
        (
            "Source: Gas contracts, file low.2024-03.csv. Dates: 2024-03-25 to 2024-03-26.",
            "Fonte: Contratos de gás, arquivo low.2024-03.csv. Datas: 25/03/2024 a 26/03/2024.",
        ),
        (
            "single source; moves over 12.5% from the last published price",
            "fonte única; varia mais de 12,5% em relação ao último preço publicado",
        ),
        (
            "deal: done outside trading hours; 1.10: two sides disagree on its price or volume",
            "deal: fechado fora do horário de negociação; 1.10: as duas partes divergem quanto ao preço ou ao volume",
        ),
        ("correction (clerical) by ana: single source", "correção (erro de digitação) de ana: single source"),
        (
            "What to do: Load it with `baliza load pld FILE`; the prices then follow.",
            "O que fazer: Carregue-o com `baliza load pld FILE`; os preços saem em seguida.",
        ),
    ],
)
def test_messages_are_translated_and_names_stay_as_typed(english, expected):
    assert translated(english, "pt") == expected


@pytest.mark.parametrize(
    "own", ["moved to Betim at 2,495.50", "best of three", "was sold in May", "checked by phone: fine", "2495.5 - 10"]
)
def test_no_template_is_so_loose_that_it_takes_a_persons_words(own):
    assert translated(own, "pt") == own


def test_a_receipt_of_many_names_is_translated_however_long_its_line():
    names = ", ".join(f"D{number}" for number in range(5000))
    assert translated(f"Amended: {names}", "pt") == f"Retificados: {names}"


def test_every_template_translates_a_line_that_is_made_from_it():
    left_in_english = []
    for english, translation in portuguese().templates.items():
        forms = {hole.name: hole.form for hole in holes_of(translation)}

        def example(hole, forms=forms):
            text = EXAMPLES.get(forms[hole["name"]], "x1")
            return repr(text) if hole["quoted"] else text

        line = HOLE.sub(example, english)
        if wording_of(english) != wording_of(translation) and translated(line, "pt") == line:
            left_in_english.append(line)
    assert left_in_english == []


def test_a_profile_to_copy_stays_as_it_is():
    profile = "profiles:\n  my-deals:\n    kind: deals\n    headers:\n    - Price\n    columns:\n      Done: price\n"
    assert translated(f"{profile}  row 2: price is empty", "pt") == f"{profile}  linha 2: price está em branco"


@pytest.mark.parametrize("joint", [", ", "; "])
@pytest.mark.parametrize("others", [0, 1])
def test_a_hold_with_a_comma_in_it_is_translated_whole(joint, others):
    holds = joint.join(["waits for a file in quarantine (deals, gate 2)", "single source"][: others + 1])
    expected = joint.join(["aguarda um arquivo em quarentena (deals, validação 2)", "fonte única"][: others + 1])
    assert translated(holds, "pt") == expected
    assert translated(f"cbio of 2024-03-25 is still pending: {holds}.", "pt") == (
        f"cbio de 25/03/2024 continua pendente: {expected}."
    )
