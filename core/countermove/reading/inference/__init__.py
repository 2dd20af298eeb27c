"""What tables mean. Each way to read them is listed and scored, and the best is taken if it is well ahead.

`framing` finds the header, `profiles` describes the columns, and `layouts` lists what one table could be.
`evidence` scores a layout and `agreement` the tables together. `weighing` chooses, or asks.
"""
