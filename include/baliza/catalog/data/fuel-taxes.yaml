# Taxes on diesel A and gasoline A, and the blend that they are charged on.
# The CBS takes the place of PIS/COFINS in 2027. Its rates apply from 8 January, and none was found for the week before.
# `evidence` starts with how well a value is known:
#   act: from a copy of the act's own text
#   cited: from a public client's source code that cites and quotes the act
#   code: from public clients' source code, which does not quote the act
#   reported: from a public web page
#   weak: from one client alone, rounded, or with a start day that is not confirmed

constants:
  tax.icms.diesel:
    unit: BRL/l
    note: Ad rem, on diesel and biodiesel, for each litre of blend. Before May 2023 each state set a percentage
    values: {2023-05-01: 0.9456, 2024-02-01: 1.0635, 2025-02-01: 1.12, 2026-01-01: 1.17, 2027-02-01: 1.30}
    known_until: 2027-12-31
    evidence:
      2023-05-01: "cited: Convênio ICMS 199/2022"
      2024-02-01: "cited: Convênio ICMS 172/2023"
      2025-02-01: "cited: Convênio ICMS 126/2024"
      2026-01-01: "cited: Convênio ICMS 113/2025"
      2027-02-01: "code: Convênio ICMS 128/2026; the rate is taken to hold for its year"
  tax.icms.gasoline:
    unit: BRL/l
    note: Ad rem, on gasoline and anhydrous ethanol, for each litre of blend. Before June 2023 each state set a percentage
    values: {2023-06-01: 1.22, 2024-02-01: 1.3721, 2025-02-01: 1.47, 2026-01-01: 1.57, 2027-02-01: 1.64}
    known_until: 2027-12-31
    evidence:
      2023-06-01: "cited: Convênio ICMS 15/2023"
      2024-02-01: "cited: Convênio ICMS 173/2023"
      2025-02-01: "cited: Convênio ICMS 127/2024"
      2026-01-01: "cited: Convênio ICMS 112/2025"
      2027-02-01: "code: Convênio ICMS 127/2026; the rate is taken to hold for its year"
  tax.pis-cofins.diesel:
    unit: BRL/l
    note: On diesel A
    values:
      {2022-03-11: 0, 2023-09-05: 0.11, 2023-10-01: 0.13, 2023-10-04: 0, 2024-01-01: 0.3515, 2026-03-12: 0,
       2026-06-01: 0.3515}
    ends: 2026-12-31
    successor: tax.cbs.diesel
    evidence:
      2022-03-11: "weak: LC 192/2022; the start day is not confirmed"
      2023-09-05: "weak: MP 1.175, as reported, and rounded"
      2023-10-01: "weak: MP 1.175, as reported, and rounded"
      2023-10-04: "reported: MP 1.175 lapsed on 3 October"
      2024-01-01: "cited: Decreto 5.059/2004, as amended by 9.391/2018"
      2026-03-12: "reported: Decreto 12.875"
      2026-06-01: "code: three clients end that decree's relief on 31 May; a news report gave 31 December"
  tax.cide.diesel:
    unit: BRL/l
    note: On diesel A
    values: {2022-03-11: 0}
    known_until: 2027-12-31  # assumed: no source gives an end, so it is checked again with diesel's CBS
    evidence: {2022-03-11: "cited: for 2024 and 2025; as reported for the other years"}
  tax.pis-cofins.gasoline:
    unit: BRL/l
    note: On gasoline A. The 2026 relief ran to 9 December, and the rate after it is not known
    values: {2022-06-24: 0, 2023-03-01: 0.47, 2023-06-29: 0.7925, 2026-09-10: 0.16, 2026-10-10: 0}
    known_until: 2026-12-09
    ends: 2026-12-31
    successor: tax.cbs.gasoline
    evidence:
      2022-06-24: "reported: LC 194/2022, extended to 2023-02-28; the start day is taken from ethanol's"
      2023-03-01: "reported: MP 1.163"
      2023-06-29: "cited: Decreto 5.059/2004, as amended by 9.101/2017; the start day is taken from ethanol's"
      2026-09-10: "code: Decreto 13.116, as 28.49 + 131.51 a cubic metre"
      2026-10-10: "code: Decretos 13.134 and 13.159"
  tax.cide.gasoline:
    unit: BRL/l
    note: On gasoline A. The 2026 relief ran to 9 December, and the rate after it is not known
    values: {2022-06-24: 0, 2023-06-29: 0.10, 2026-10-10: 0}
    known_until: 2026-12-09
    evidence:
      2022-06-24: "reported: LC 194/2022; not confirmed from 2023-03-01 to 2023-06-28"
      2023-06-29: "cited: Decreto 5.060/2004, as amended by 8.395/2015; the start day is taken from ethanol's"
      2026-10-10: "code: Decretos 13.134 and 13.159"
  tax.pis-cofins.biodiesel:
    unit: BRL/l
    note: On the biodiesel in a blend
    values: {2024-01-01: 0.148, 2026-04-08: 0, 2026-08-01: 0.148}
    ends: 2026-12-31
    successor: tax.cbs.biodiesel
    evidence:
      2024-01-01: "weak: one client, which gives no start; it is taken to start with diesel's"
      2026-04-08: "weak: one client"
      2026-08-01: "weak: one client"
  tax.cbs.$fuel:
    each:
      - {fuel: diesel, unit: BRL/l, rate: 0.3515}
      - {fuel: gasoline, unit: BRL/l, rate: 0.7925}
      - {fuel: biodiesel, unit: BRL/l, rate: 0.1480}
      - {fuel: hydrous, unit: BRL/m3, rate: 192.20}
      - {fuel: anhydrous, unit: BRL/m3, rate: 192.20}
    unit: $unit
    values: {2027-01-08: $rate}
    known_until: 2027-12-31  # assumed: the act foresees later cuts, and gives no end
    evidence: {2027-01-08: "act: Portaria MF 3.074/2026; its start is a client's count of the 91 days"}
  blend.anhydrous:
    unit: pct
    note: The share of anhydrous ethanol in gasoline at the pump
    values: {2023-06-01: 27, 2025-08-01: 30, 2026-08-01: 32, 2027-01-28: 30}
    known_until: 2027-01-27
    evidence:
      2023-06-01: "weak: from clients' code, which gives no start; it is entered from that of the ad rem ICMS"
      2025-08-01: "code: public clients, with no act named"
      2026-08-01: "code: Resolução CNPE 9/2026, for 180 days"
      2027-01-28: "weak: assumes that those days are not extended"
  blend.biodiesel:
    unit: pct
    note: The share of biodiesel in diesel at the pump
    values: {2023-05-01: 12, 2024-03-01: 14, 2025-08-01: 15}
    evidence:
      2023-05-01: "weak: from clients' code, which gives no start; it is entered from that of the ad rem ICMS"
      2024-03-01: "code: public clients, with no act named"
      2025-08-01: "code: public clients, with no act named"
