namespace EpiGen.Generator.Lowering;

/// <summary>Finds the statements that can take eight neighbouring groups at once, along their last index.</summary>
internal sealed class GroupVectors(ExprFactory factory, Plan plan)
{
    readonly Dictionary<Table, Table> transposed = [];

    /// <summary>Whether all that varies with the last index lies side by side.</summary>
    public static bool Suits(Statement statement) =>
        statement is { Adds: false, Guard: null or { Number: 1 }, Loops: [.., var index] }
        && statement.Subscripts.SequenceEqual(statement.Loops)
        && NodesOf(statement).TrueForAll(node => node.Op switch
        {
            Op.Load or Op.Slot => (node.Free & index.Free) == 0 || RunsAlong(node, index),
            Op.Carry => node.Args.All(place => RunsAlong(place, index)),
            Op.Sum => node.Index.Bit != index.Free,
            Op.Gather or Op.Conditional => false,
            _ => true,
        });

    /// <summary>The statement with constant matrices turned round, if it then suits; else the same.</summary>
    public Statement Prepare(Statement statement)
    {
        List<Expr> nodes = NodesOf(statement);
        Statement Turned(Func<Table, Table> turn) => statement with
        {
            Value = nodes.Fold<Expr>((node, args) => node switch
            {
                { Op: Op.Load, Table.IsConstant: true, Args: [var row, var column] }
                    when row == statement.Loops[^1] && (column.Free & row.Free) == 0 =>
                    factory.Load(turn(node.Table), column, row),
                { Op: Op.Load or Op.Slot } => node,
                _ => factory.With(node, args),
            })[statement.Value],
        };

        return statement.Loops.Length > 0 && !Suits(statement) && Suits(Turned(table => table))
            ? Turned(Transposed)
            : statement;
    }

    static List<Expr> NodesOf(Statement statement) =>
        Walks.Reachable([statement.Value], node => node.Op is not (Op.Load or Op.Slot));

    static bool RunsAlong(Expr read, Expr index) => read.Args is [.., var last] && last == index
        && read.Args.Count(subscript => (subscript.Free & index.Free) != 0) == 1;

    Table Transposed(Table matrix) => transposed.GetOrAdd(matrix, () =>
    {
        Table turned = plan.Add(matrix.Name + "Turned", [.. matrix.Axes.Reverse()], matrix.Depends, matrix.IsSingular);
        Expr[] indices = factory.FreshIndices(turned.Axes);
        plan.Setup.Add(new(turned, indices, factory.Load(matrix, indices[1], indices[0])));
        return turned;
    });
}
