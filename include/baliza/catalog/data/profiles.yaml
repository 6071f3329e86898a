# Vendors' daily histories. None says which of Baliza's series it holds, so give that with --series or in a profile.
# The first that matches is used, and only where none of the desk's own does. The prefix keeps a desk's profile of the
# same vendor from being merged into one of these.

profiles:
  vendor.investing-pt:
    kind: quotes
    fallback: true
    headers: [Data, Último, Abertura, Máxima, Mínima]
    columns: {Último: value}
    ignore: [Abertura, Máxima, Mínima, Vol., Var%]
    dates: day-first
  vendor.investing:
    kind: quotes
    fallback: true
    headers: [Date, Price, Open, High, Low]
    columns: {Price: value}
    ignore: [Open, High, Low, Vol., Change %]
    dates: consecutive  # its US edition writes the month first, and its British one the day
  vendor.nasdaq-data-link:
    kind: quotes
    fallback: true
    headers: [Open, High, Low, Settle]
    columns: {Settle: value}
    ignore:
      [Open, High, Low, Last, Close, Change, Wave, Volume, Open Interest, Prev. Day Open Interest,
       Previous Day Open Interest, EFP Volume, EFS Volume, Block Volume]
    dates: consecutive
  vendor.yahoo:  # Yahoo Finance's download, and yfinance's `history`
    kind: quotes
    fallback: true
    headers: [Date, Open, High, Low, Close]
    columns: {Close: value}
    ignore: [Open, High, Low, Adj Close, Volume, Dividends, Stock Splits, Capital Gains]
    dates: consecutive
  vendor.yfinance:  # its `download`, which has a row of fields and a row of tickers
    kind: quotes
    fallback: true
    headers: [Price, Close]
    dates: consecutive
  vendor.terminal:
    kind: quotes
    fallback: true
    headers: [PX_LAST]
    dates: consecutive
  vendor.terminal-settlements:
    kind: quotes
    fallback: true
    headers: [PX_SETTLE]
    dates: consecutive
