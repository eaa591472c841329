"""The scripts' output."""


def print_table(rows):
    """As Markdown, each row as it comes. The first holds the headings."""
    for number, row in enumerate(rows):
        print("| " + " | ".join(row) + " |", flush=True)
        if number == 0:
            print("|---" * len(row) + "|")
