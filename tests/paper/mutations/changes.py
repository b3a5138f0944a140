"""Ways to make a true object false."""


def plus(amount):
    return lambda function: lambda *arguments: function(*arguments) + amount


def times(factor):
    return lambda function: lambda *arguments, **options: function(*arguments, **options) * factor


def becomes(value):
    return lambda _: value


def only(*keys):
    """Change, in turn, each number under these keys."""
    return keys
