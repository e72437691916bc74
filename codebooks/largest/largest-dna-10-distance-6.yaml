# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-dna-10-distance-6
alphabet: dna
n: 10
q: 68
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 10 letters, with minimum distance 6.
  tool: tvbforge 0.1.0
  command: tvbforge largest --alphabet dna --n 10 --distance 6 --method anneal --rounds 15
constituents:
  - ["AAAAAAAAAA", "AACAGACCCT", "AACTTTTACC", "AAGATAGGGC", "AAGCCCCAGG", "AATACATTTG", "AATGGGGATT", "ACATCCGACA",
     "ACCCTGTCTT", "ACCTAATGGA", "ACGGGAAACG", "AGGCAACTTA", "AGGGCTCGCC", "AGTTTAAAGT", "ATCCCAAATC", "ATTGAAGCCA",
     "ATTTGCGTGG", "CAAAGTGAGG", "CAAGCCGTTC", "CATTTCCCAT", "CCACTCAAAG", "CCAGGGGCAA", "CCCCCCCCCC", "CCGCACGGGT",
     "CCGTTTTCGG", "CCTAAAACTT", "CCTCGCTTTA", "CGAAACCCGA", "CGCTGGACGC", "CGGGTATGTT", "CGGTCCTAAC", "CTGGGCCCTG",
     "CTTACCAGGC", "CTTTAGATAA", "GAAATCTATT", "GAATGGTCCG", "GACCCGGGAC", "GAGTAACGAG", "GCCAGGATTG", "GCCCATACAA",
     "GCTTTGGGCT", "GGAGCGAAAT", "GGATTTTGAA", "GGCAAAAGCC", "GGCGTGCCCA", "GGGGGGGGGG", "GGTCCCCGTT", "GGTGAGTTTC",
     "GTAAAGGGTA", "GTTCGGCAAG", "GTTTCACTCC", "TAAACGCACC", "TAACTTCGGT", "TAGGGTTTAG", "TCAATATTCA", "TCCCGAGCGG",
     "TCCGTTGAAT", "TCTGCCATCT", "TGCCTCTTGC", "TGGATTACCT", "TGGGACAGAA", "TTACCCCTAA", "TTATGTAAAC", "TTCGGGGTCC",
     "TTCTATCCCG", "TTGAAAATGG", "TTGTCTGGGA", "TTTTTTTTTT"]
