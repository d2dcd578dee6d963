"""How the ICA benchmark prints its results."""


def print_table(header, rows):
    cells = [[str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells)]
    print()
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip(), flush=True)


def verdict(goal, is_met):
    print(f"{'met   ' if is_met else 'MISSED'}  {goal}", flush=True)
