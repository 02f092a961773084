"""Convert coordinate lists: bytes → records → cells → layout → rows → converted rows.

A record is one line, or several if a quoted cell spans them. A pair is the two columns of a
position. `reading` splits records into cells, `columns` finds the layout from the first of them,
`reading.list_reader` reads every row by that layout, and `writing` puts the results back.
"""
