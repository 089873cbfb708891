analysis: hybrid
data: hybrid.csv
seed: 1
options:
  id: id
  target: "y"
  sources:
    genes:
      columns: g1:g30
    curve:
      columns: t1:t50
      grid: lin:-0.98:0.98:50
    image:
      file: hybrid-images.csv
      shape: 16x8
  alpha: [0, 0.25, 0.5, 0.75, 1]
  components: [1, 2, 3, 4, 6, 8, 10]
