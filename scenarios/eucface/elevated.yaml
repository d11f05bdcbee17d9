version: 1
description: The six rings at 550 ppm, without acclimation; compare with ambient
extends: ambient.yaml
forcing:
  co2: 550
