# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: davey-mackay-c
n: 7
q: 8
order: 1
sequence: random
watermark: true
origin:
  kind: published
  citation: Davey and MacKay, IEEE Trans. Inf. Theory, 2001, Table II, code C
  note: The inner code; the outer code is LDPC (666,333) over GF(8).
constituents:
  - ["0000000", "0000001", "0000010", "0000100", "0001000", "0010000", "0100000", "1000000"]
