from rankedpatrol import import_park


def test_a_gbif_download_has_no_quoting(export):
    rows = ["gbifID\tspecies\tlocality\tlocationID\tdecimalLatitude\tdecimalLongitude"]
    rows += ['1\tBos alba\t"Big tree\tx\t-5\t20', '2\tBos alba\t5" pipe\t\t-5.1\t20']
    assert import_park(export({"0012.csv": "\n".join(rows)}, True), "Bos alba").totals == {
        "Bos alba": 2
    }
