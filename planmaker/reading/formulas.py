import ast, math
def evaluate(text, names):
    return with_derivatives(text, names, 0.0)[0]
def with_derivatives(text, names, t):
    def go(n):
        match n:
            case ast.Constant(v): return (float(v), 0.0, 0.0)
            case ast.Name("t"): return (t, 1.0, 0.0)
            case ast.UnaryOp(ast.USub(), a): return tuple(-x for x in go(a))
            case ast.BinOp(a, op, b):
                a, b = go(a), go(b)
                match op:
                    case ast.Add(): return tuple(x + y for x, y in zip(a, b))
                    case ast.Sub(): return tuple(x - y for x, y in zip(a, b))
                    case ast.Mult(): return (a[0]*b[0], a[1]*b[0]+a[0]*b[1], a[2]*b[0]+2*a[1]*b[1]+a[0]*b[2])
                    case ast.Div(): return tuple(x / b[0] for x in a)
                    case ast.Pow():
                        p = b[0]
                        return (a[0]**p, p*a[0]**(p-1)*a[1], p*(p-1)*a[0]**(p-2)*a[1]**2+p*a[0]**(p-1)*a[2])
        raise ValueError(text)
    return go(ast.parse(text.replace("^", "**"), mode="eval").body)
