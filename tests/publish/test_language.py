from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from baliza.errors import BalizaError
from baliza.publish.language import Language


@pytest.mark.parametrize(
    ("typed", "in_portuguese", "in_english"),
    [
        ("3.150,00", "3150.00", "3150.00"),
        ("3,150.00", "3150.00", "3150.00"),
        ("3150,5", "3150.5", "3150.5"),
        ("3150.500", "3150.500", "3150.500"),
        ("3.150", "3150", "3.150"),
        ("3,150", "3.150", "3150"),
        ("0.125", "0.125", "0.125"),
        (" -12,5 ", "-12.5", "-12.5"),
    ],
)
def test_a_number_is_read_in_the_users_form(typed, in_portuguese, in_english):
    assert [str(Language(code).read_number(typed, "BRL/m3")) for code in ("pt", "en")] == [in_portuguese, in_english]


@pytest.mark.parametrize("typed", ["", "3.15.0", "31.50,00", "1e3", "NaN", "2.6OO", "3 150", "1,2,3"])
def test_what_is_no_number_is_refused_with_an_example(typed):
    with pytest.raises(BalizaError) as refused:
        Language("pt").read_number(typed, "BRL/m3")
    assert Language("pt").render(refused.value.reason).endswith("escreva como 2.495,50")


@given(st.integers(-(10**11), 10**11), st.integers(0, 6), st.sampled_from(["en", "pt"]))
def test_a_number_that_is_shown_reads_back_with_its_digits(digits, places, code):
    value = Decimal(digits).scaleb(-places)
    language = Language(code)
    assert str(language.read_number(language.number(value), "BRL/m3")) == str(value)


def test_only_portuguese_takes_a_date_with_slashes():
    assert Language("pt").read_date("5/3/2024") == Language("en").read_date("2024-03-05") == date(2024, 3, 5)
    with pytest.raises(BalizaError):
        Language("en").read_date("5/3/2024")


@pytest.mark.parametrize("typed", ["R$ 3.150,00", "R$3.150,00/m³", "3.150,00 reais", "BRL 3150,00"])
def test_a_number_may_bear_its_own_unit_as_in_a_file(typed):
    assert str(Language("pt").read_number(typed, "BRL/m3")) == "3150.00"


@pytest.mark.parametrize("typed", ["US$ 3.150,00", "R$ 3,15/l", "3.150,00 sem ICMS", "31%"])
def test_a_number_that_states_another_unit_is_refused(typed):
    with pytest.raises(BalizaError, match="is not in R"):
        Language("pt").read_number(typed, "BRL/m3")
