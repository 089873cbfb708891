analysis: mice
data: airquality.csv
seed: 1
options:
  m: 20
  model: Ozone ~ Wind + Temp + Solar.R
