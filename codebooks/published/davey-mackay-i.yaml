# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: davey-mackay-i
n: 6
q: 8
order: 1
sequence: random
watermark: true
origin:
  kind: rebuilt
  citation: Davey and MacKay, IEEE Trans. Inf. Theory, 2001, Table II, code I
  note: The inner code; the outer code is LDPC (1000,100) over GF(8). The paper does not say which words of weight 2 it took, so these are the smallest.
constituents:
  - ["000000", "000001", "000010", "000100", "001000", "010000", "100000", "000011"]
