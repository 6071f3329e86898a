# Rules on which input a day uses. A value of 0 turns one off.

constants:
  rule.mean-after-its-month: {values: {1900-01-01: 1}, note: "A monthly stand-in counts, and ages, from its month's end"}
  rule.own-period: {values: {1900-01-01: 1}, note: A quote that names no period serves the current one alone}
  rule.assumed-rate-is-estimate: {values: {1900-01-01: 1}, note: A price on a rate past its known_until is flagged estimate}
