"""From text to a network, with the source of every constraint. No name here is public."""

__all__: list[str] = []
