namespace EpiGen.Generator.Graph;

/// <summary>Derives what is known of a new node from what is known of its arguments.</summary>
internal static class Traits
{
    public static Depends OwnDependence(Expr node) => node.Op switch
    {
        Op.Model or Op.Parameter or Op.Code or Op.Lambda => Depends.Parameters,
        Op.Clock => Depends.Clock,
        Op.Age => Depends.Age,
        Op.Item => Depends.Item,
        Op.Compartment or Op.Weighted or Op.Delayed or Op.FlowOf => Depends.State,
        Op.Load or Op.Gather => node.Table.Depends,
        _ => Depends.None,
    };

    public static bool CanFail(Expr node) => node.Args.Any(arg => arg.CanFail) || node.Op switch
    {
        Op.Position => true,
        Op.Code => ((Code)node.Tag!).CanFail,

        // A tag marks an array whose size was checked against its axes.
        Op.Element => node.Tag is null,
        Op.Divide or Op.Remainder => node.Sort == Sort.Integer && node[1].Number is null or 0,
        Op.Call => node.Function.IsMethod,
        _ => false,
    };

    public static Course CourseOf(Expr node)
    {
        Course widest = node.Args.Length == 0 ? Course.Flat : node.Args.Max(arg => arg.Course);
        return node.Op switch
        {
            Op.Clock or Op.Age => Course.Straight,
            Op.Hints => Course.Curved,
            _ when widest != Course.Straight => widest,
            Op.Negate or Op.Add or Op.Subtract or Op.Conditional or Op.Sum => Course.Straight,
            Op.Multiply when node.Args.Any(arg => arg.Course == Course.Flat) => Course.Straight,
            Op.Divide or Op.Remainder when node[1].Course == Course.Flat => Course.Straight,
            Op.ToInteger or Op.Greater or Op.AtLeast or Op.Equal => Course.Flat,
            Op.Call => node.Function.OfStraight,
            _ => Course.Curved,
        };
    }

    public static bool NeedsSwitch(Expr node) => node.Course == Course.Curved && node.Op switch
    {
        Op.Greater or Op.AtLeast => node[0].Sort == Sort.Real,
        Op.Call when node.Function.HasKink => true,
        Op.Call => node.Function.Slopes is not null && node.Args.Any(arg => arg.NeedsSwitch),
        Op.Negate or Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Sum or Op.Not or Op.And or Op.Or
            or Op.Conditional => node.Sort is Sort.Real or Sort.Boolean && node.Args.Any(arg => arg.NeedsSwitch),
        _ => false,
    };

    public static bool Vanishes(Expr node) => node.Op switch
    {
        Op.Compartment or Op.Weighted or Op.FlowOf => true,
        Op.Load => node.ReadsState,
        Op.Negate or Op.Divide or Op.Sum or Op.Delayed => node[0].Vanishes,
        Op.Add or Op.Subtract => node.Args.All(arg => arg.Vanishes),
        Op.Multiply => node.Args.Any(arg => arg.Vanishes),
        Op.Conditional => node[1].Vanishes || node[2].Vanishes,
        Op.Call when node.Function.HasKink => node.Args.Any(arg => arg.Vanishes),
        Op.Call => node.Function.KeepsZero && node[0].Vanishes,
        _ => false,
    };

    public static bool IsSingular(Expr node) => node.Op switch
    {
        Op.Number => double.IsNaN(node.Number!.Value) || double.IsInfinity(node.Number.Value),
        Op.Code => true,
        Op.Load or Op.Gather => node.Table.IsSingular,
        Op.Compartment or Op.Weighted or Op.Delayed or Op.FlowOf or Op.Greater or Op.AtLeast or Op.Equal => false,
        Op.Divide when node[1].Number is null or 0 => true,
        Op.Call when node.Function.IsSingular => true,
        _ => node.Args.Any(arg => arg.IsSingular),
    };
}
