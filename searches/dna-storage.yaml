# A DNA code whose words are easy to synthesise and to sequence, under an outer code over GF(16).
version: 1
name: dna-storage
alphabet: dna
n: 6
q: 16
order: 4
gc: 50           # percent, in every word; a range is written 40-60
max_run: 2       # within a word; the result also gives the longest run across words
forbid: [GAATTC, GGATCC]  # two restriction sites
time: 1m

p: [0.02, 0.1, 0.18]
ps: 0.01
outer: ldpc:300,200
compare: ["sparse:6,16,dna"]
