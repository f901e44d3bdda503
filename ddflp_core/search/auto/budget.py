def default_moves(duplicates: int, periods: int, routes: bool) -> int:
    return 1000
