constants:
  tax.icms.sao-paulo:
    unit: pct
    values: {1900-01-01: 12, 2021-01-15: 13.3, 2022-07-15: 9.57, 2023-07-01: 12}
    known_until: 2025-12-31
    note: Hydrous ethanol sold inside São Paulo state
  tax.pis-cofins.hydrous:
    unit: BRL/m3
    values:
      {2013-05-08: 0, 2017-01-01: 120, 2017-07-21: 130.90, 2022-06-24: 0, 2023-03-01: 20, 2023-06-29: 130.90,
       2025-05-01: 192.20, 2026-09-10: 0, 2026-12-10: 192.20}
    known_until: 2026-12-09
    note: Charged on producers. The 2026 relief ran to 9 December; the rate after it assumes no further extension
