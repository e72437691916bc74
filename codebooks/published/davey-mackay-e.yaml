# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: davey-mackay-e
n: 5
q: 16
order: 1
sequence: random
watermark: true
origin:
  kind: published
  citation: Davey and MacKay, IEEE Trans. Inf. Theory, 2001, Table II, code E
  note: The inner code; the outer code is LDPC (800,500) over GF(16).
constituents:
  - ["00000", "00001", "00010", "00100", "01000", "10000", "00011", "00101",
     "00110", "01001", "01010", "01100", "10001", "10010", "10100", "11000"]
