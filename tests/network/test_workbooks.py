import io

import numpy as np
from openpyxl import load_workbook

from countermove.tables import Table, workbook_of


def test_text_stays_text_in_a_workbook():
    texts = ["007", "=1+1", "#N/A", "1-2", "12345678901234567890", "تهران"]
    table = Table("Seeds: a/b", ["=id", "reach"], [[text, np.float64(1.5)] for text in texts])
    odd = Table("Seeds: a/b", ["id", "reach"], [["a\x00b", float("inf")]])
    first, second = load_workbook(io.BytesIO(workbook_of([table, odd])))
    assert [(cell.value, cell.data_type) for cell in first["A"]] == [(text, "s") for text in ["=id", *texts]]
    assert first["B2"].value == 1.5
    assert list(second.values)[1] == ("a\ufffdb", None)
