let id x = x
let const x _ = x
let flip f a b = f b a
let negate p x = not (p x)
