"""What the readers of ANP's weekly workbooks say of a row."""

from baliza.messages import message

NO_PRODUCT = message("anp-row-has-no-product", "the row names no product")
NO_SERIES = message("anp-product-has-no-series", "its product has no series")
NOT_ONE_WEEK = message("anp-dates-not-one-week", "its dates are not those of one week")
