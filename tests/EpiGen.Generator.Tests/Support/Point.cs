using System.Reflection;
using EpiGen.Binding;
using EpiGen.Contract;

namespace EpiGen.Generator.Tests;

/// <summary>A bound model at one state and time, with the same point as an instance for plain C# to evaluate.</summary>
internal sealed class Point
{
    const BindingFlags Any = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>The model at its own initial state. Other inputs are 0.</summary>
    public Point(IModel model, double? time = null)
    {
        Instance = model;
        Bound = new BoundModel(model);
        Values = new double[Layout.SlotCount];
        Layout.Initial.CopyTo(Values);
        Time = time ?? Layout.StartTime;
        Update();
    }

    public IModel Instance { get; }

    public BoundModel Bound { get; }

    public ModelLayout Layout => Bound.Layout;

    public double[] Values { get; }

    public double Time { get; set; }

    /// <summary>The slots by which there are derivatives.</summary>
    public IEnumerable<int> Inputs =>
    [
        .. Enumerable.Range(0, Layout.CompartmentCount),
        .. Layout.Channels.Select(channel => channel.Source).Where(slot => slot >= 0).Distinct(),
        .. Layout.WeightedHistories.Select(history => history.Slot),
        .. Layout.DelayedHistories.Select(history => history.Slot),
    ];

    /// <summary>An instance with a random state and clock, and the histories that plain C# gives.</summary>
    public static Point Random(IModel model, Random random)
    {
        foreach ((ModelMember member, int place) in model.Info.Members.Select((member, place) => (member, place)))
        {
            if (member is { IsSettable: true, Kind: MemberKind.Compartment or MemberKind.Time })
            {
                double scale = member.Kind == MemberKind.Time ? 40 : 8;
                model = model.GetValue(place) is Array array
                    ? model.WithValue(place, Randomized(array, scale, random))
                    : model.WithValue(place, Size(scale, random));
            }
        }

        Point point = new(model);
        foreach (WeightedHistory history in point.Layout.WeightedHistories)
        {
            point.Values[history.Slot] =
                point.Values[history.Compartment] * point.Bound.System.AtAge(history.Weight, 0);
        }

        point.Layout.DelayedHistories.ForEach(history => point.Values[history.Slot] = history.Before);
        point.Update();
        return point;
    }

    public void Update()
    {
        Bound.System.Force(Time, Layout.Constants, Values);
        Bound.Settle(Values);
        Bound.System.Observe(Time, Layout.Constants, Values);
        foreach (Pulse pulse in Layout.Pulses)
        {
            Bound.System.ObservePulse(pulse.Member, Time, Layout.Constants, Values);
        }
    }

    public int Place(string member) => Instance.Info.Members.Select(known => known.Name).ToList().IndexOf(member);

    public Channel[] Channels(string member) => [.. Layout.Channels.Where(channel => channel.Member == Place(member))];

    public double Flux(string member) => Channels(member).Sum(channel => Values[channel.Slot]);

    public double Output(string member, int element = 0) => Values[Layout.SlotOf(Place(member)) + element];

    public bool IsIndexed(int member) => Declaration(member) is MethodInfo method && method.GetParameters().Length > 0;

    /// <summary>The value of an element of a member as plain C#.</summary>
    public object Plain(int member, int element)
    {
        MemberInfo found = Declaration(member);
        if (found is not MethodInfo method)
        {
            return ((found as PropertyInfo)?.GetValue(Instance) ?? ((FieldInfo)found).GetValue(Instance))!;
        }

        object[] indices = new object[method.GetParameters().Length];
        for (int dimension = indices.Length - 1; dimension >= 0; dimension--)
        {
            (element, int index) = Math.DivRem(element, Layout.Shape.AxisOf(member, dimension)!.Count);
            indices[dimension] = index;
        }

        return method.Invoke(Instance, indices)!;
    }

    /// <summary>The derivatives of all slots by one input.</summary>
    public double[] Slopes(int input)
    {
        Partials partials = new();
        Bound.Differentiate(Values, partials);
        double[] changes = new double[Values.Length];
        changes[input] = 1;
        partials.Propagate(changes);
        return changes;
    }

    public List<double> Stops(double from, double until)
    {
        List<double> stops = [];
        while (Bound.System.NextStop(from, Layout.Constants) is var next && next <= until)
        {
            Assert.True(next > from);
            stops.Add(from = next);
        }

        return stops;
    }

    MemberInfo Declaration(int member) => Instance.GetType().GetMember(Instance.Info.Members[member].Name, Any)[0];

    static double Size(double scale, Random random) => scale * (0.05 + random.NextDouble());

    static Array Randomized(Array array, double scale, Random random)
    {
        Array copy = (Array)array.Clone();
        double[] numbers = [.. Enumerable.Range(0, copy.Length).Select(_ => Size(scale, random))];
        Buffer.BlockCopy(numbers, 0, copy, 0, numbers.Length * sizeof(double));
        return copy;
    }
}
