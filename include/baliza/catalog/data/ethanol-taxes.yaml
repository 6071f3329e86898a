# The words that start each `evidence` are explained in fuel-taxes.yaml.

constants:
  tax.icms.sao-paulo:
    unit: pct
    values: {1900-01-01: 12, 2021-01-15: 13.3, 2022-07-15: 9.57, 2023-07-01: 12}
    known_until: 2025-12-31
    note: Hydrous ethanol sold inside São Paulo state
    evidence:
      1900-01-01: "reported: CEPEA's notes, for the years before 2017"
      2021-01-15: "reported: the trade press"
      2022-07-15: "reported: CEPEA's notes"
      2023-07-01: "reported: CEPEA's notes; a compilation that cites the acts confirms it to the end of 2025"
  tax.pis-cofins.hydrous:
    unit: BRL/m3
    values:
      {2013-05-08: 0, 2017-01-01: 120, 2017-07-21: 130.90, 2022-06-24: 0, 2023-03-01: 20, 2023-06-29: 130.90,
       2025-05-01: 192.20, 2026-09-10: 0, 2026-12-10: 192.20}
    known_until: 2026-12-09
    ends: 2026-12-31
    successor: tax.cbs.hydrous
    note: Charged on producers. The 2026 relief ran to 9 December; the rate after it assumes no further extension
    evidence:
      2013-05-08: "reported: offset by a credit"
      2017-01-01: "reported: the credit ended"
      2017-07-21: "weak: Decreto 9.101; the start day is not confirmed"
      2022-06-24: "reported: LC 194/2022"
      2023-03-01: "weak: MP 1.163; the start day is not confirmed"
      2023-06-29: "reported: MP 1.163 lapsed"
      2025-05-01: "reported: LC 214/2025"
      2026-09-10: "code: Decreto 13.116, extended by 13.134 and 13.159"
      2026-12-10: "weak: assumed"
  tax.pis-cofins.anhydrous:
    unit: BRL/m3
    ends: 2026-12-31
    successor: tax.cbs.anhydrous
    note: No rate is shipped, so until the CBS a deal on another tax basis is held
