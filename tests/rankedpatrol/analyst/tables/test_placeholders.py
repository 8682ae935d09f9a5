def test_a_placeholder_is_no_count(read):
    imported = read("site,ox\na,3\nb,9999\nc,1\n")
    assert imported.totals == {"ox": 4}
    assert "row 3" in imported.cautions[0]
