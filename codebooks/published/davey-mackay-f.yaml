# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: davey-mackay-f
n: 6
q: 16
order: 1
sequence: random
watermark: true
origin:
  kind: rebuilt
  citation: Davey and MacKay, IEEE Trans. Inf. Theory, 2001, Table II, code F
  note: The inner code; the outer code is LDPC (667,500) over GF(16). The paper does not say which words of weight 2 it took, so these are the smallest.
constituents:
  - ["000000", "000001", "000010", "000100", "001000", "010000", "100000", "000011",
     "000101", "000110", "001001", "001010", "001100", "010001", "010010", "010100"]
