namespace EpiGen.Generator.Tests;

/// <summary>The edges of each check, beyond the manual's examples. Members are added to the manual's model.</summary>
public sealed class ModelCheckTests
{
    const string Groups = """
        [Axis] public Axis Age { get; init; } = ["young", "old"];
        [Compartment(nameof(Age))] public double[] X { get; init; } = [1, 2];
        [Rate(From = nameof(X))] double Loss => 1;
        """;

    [Theory]
    [InlineData("Doses * I / N", true)]
    [InlineData("Doses * (1 - Half) * Math.Exp(-I / N)", true)]
    [InlineData("T > 10 ? Doses : 0", true)]
    [InlineData("I > 100 ? Doses : 0", true)]
    [InlineData("S >= 0 ? Doses : 0", true)]
    [InlineData("Math.Max(Doses, 0.1 * S)", true)]
    [InlineData("0.1 * S + Doses", true)]
    [InlineData("History.Weighted(I, age => age)", true)]
    [InlineData("S > 0 ? Doses : 0", false)]
    [InlineData("S / N > Half && T > 10 ? Doses : 0", false)]
    [InlineData("S <= Half || I > 5 ? 0 : Doses", false)]
    [InlineData("S switch { > 1 => Doses, _ => S }", false)]
    [InlineData("Math.Min(Doses, 0.1 * S)", false)]
    [InlineData("Math.Clamp(S, 0, Doses)", false)]
    [InlineData("Math.Max(0, S - Half)", false)]
    [InlineData("Doses * S / (Half + S)", false)]
    [InlineData("Doses * (1 - Math.Exp(-Half * S))", false)]
    [InlineData("Doses * (1 - Half / (Half + S))", false)]
    [InlineData("Doses * Math.Tanh(Half * S) + Math.Log(1 + S)", false)]
    [InlineData("Math.Pow(S, Half) * Math.Sqrt(I)", false)]
    [InlineData("Doses * (1000 - I)", false)]
    [InlineData("History.Weighted(S, _ => Half)", false)]
    [InlineData("History.Delayed(Infection, Sojourn.Fixed(2))", false)]
    [InlineData("0", false)]
    public Task A_flow_must_vanish_with_its_source(string body, bool warns) => Members($$"""
        [Time] double T => 0;
        public double Doses { get; init; } = 5;
        public double Half { get; init; } = 0.5;
        [{{(warns ? "{|EPI4001:Flow(From = nameof(S))|}" : "Flow(From = nameof(S))")}}]
        double Vaccination => 0.5 * ({{body}});
        """);

    [Theory]
    [InlineData("""[{|EPI4001:Flow(From = "X[i]", To = "X[j]")|}] double Move(int i, int j) => X[j];""")]
    [InlineData("""[Flow(From = "X[i]", To = "X[j]")] double Move(int i, int j) => X[i] * X[j];""")]
    [InlineData("""[Flow(From = "X[^1]")] double Exit => Math.Min(1, X[Age.Count - 1]);""")]
    [InlineData("""[Flow(From = "X[^1]")] double Exit => X[1];""")]
    [InlineData("""[{|EPI4002:Rate(From = "X", To = "S")|}] double Back(int i) => X[i] * Age.Sum(j => X[j]);""")]
    [InlineData("""[Rate(From = "X", To = "S")] double Back(int i) => Total; double Total => Age.Sum(j => X[j]);""")]
    [InlineData("""[Rate(From = "X")] double Crowding(int i) => X[i];""")]
    [InlineData("""[Rate(From = "I")] double Death => {|EPI4003:-Beta * I / N|};""")]
    [InlineData("""[Parameter] double Net { get; init; } [Flow(To = "S")] double Growth => -Net * S;""")]
    [InlineData("""[Flow(To = "S")] double Growth => S * (1 - S / 1000);""")]
    [InlineData("""[Rate(From = "S", To = "I")] double Spillover => 1e-6; [Flow(To = "I")] double Imports => 1;""")]
    [InlineData("""
        [Rate(From = "I", To = "X[0]")] double Cure => 1;
        [Rate(From = "X", To = "I")] double Relapse => 1;
        """)]
    [InlineData("""
        [Compartment] double Water => 0; [Flow(To = "Water")] double Shedding => 0.1 * I;
        [Rate(From = "X", To = "I")] double Drinking => Water;
        """)]
    [InlineData("""
        [Flow(To = "X")] double Born => 0.1 * N;
        [{|EPI4006:Flow(From = "X", To = "I")|}] double F(int i) => X[i];
        """)]
    [InlineData("""[{|EPI4006:Flow(From = "X", To = "I")|}] Sojourn Onset => Sojourn.Fixed(1);""")]
    [InlineData("""[Rate(From = "X", To = "I")] double Lagged => 0.1 * History.Delayed(I, Sojourn.Fixed(1));""")]
    [InlineData("""
        [Flow(From = "X[^1]")] Sojourn End => Sojourn.Fixed(1);
        [Rate(From = "X[0]", To = "X[1]")] double Up => 1;
        """)]
    [InlineData("""
        [Output] double W => History.Weighted(X[0], a => a);
        [{|EPI4007:Rate(From = "X[0]", To = "X[1]")|}] double Up => 1;
        """)]
    [InlineData("""[Parameter] double {|EPI4004:Lost|} { get; init; } double Dead => Lost;""")]
    [InlineData("""[Parameter] double Cost { get; init; } public double Bill(double cases) => Cost * cases;""")]
    [InlineData("""[Parameter(Min = 1)] double R0 => 5 * Beta;""")]
    [InlineData("""[Parameter] double Seeds { get; init; } Example(int _) => I = Seeds;""")]
    public Task Epidemiology(string members) => Members(Groups + members);

    [Theory]
    [InlineData("""[Parameter(nameof(Age), Max = 1)] double[] P { get; } = [0.5, {|EPI1014:2|}];""")]
    [InlineData("""[Parameter(Min = 0)] double[,] P { get; } = { { 1, {|EPI1014:-1|} } };""")]
    [InlineData("""[Parameter(Min = 2)] Sojourn P => Sojourn.Gamma(shape: 3, mean: {|EPI1014:1|});""")]
    [InlineData("""[Parameter(Max = 1)] Series P => Series.Steps([0, 5], [1, {|EPI1014:3|}]);""")]
    [InlineData("""[Parameter(Min = {|EPI1014:2|}, Max = 1)] double P { get; init; }""")]
    [InlineData("""[Parameter(Min = 1)] double P { get; init; }""")]
    [InlineData("""[Parameter(Min = 0, Max = 1)] double P = 1;""")]
    [InlineData("""[Parameter] Sojourn P { get; } = Sojourn.Uniform({|EPI1015:3|}, 2);""")]
    [InlineData("""[Parameter] Sojourn P => Sojourn.Exponential({|EPI1015:double.PositiveInfinity|});""")]
    [InlineData("""[Parameter] Sojourn P => Sojourn.LogNormal(1, {|EPI1015:-1|});""")]
    [InlineData("""[Parameter] Sojourn P => Sojourn.Histogram({|EPI1015:[0, 1]|}, [1, 1]);""")]
    [InlineData("""[Parameter] Sojourn P => Sojourn.Histogram([0, 1, 2], {|EPI1015:[0, 0]|});""")]
    [InlineData("""[Parameter] Sojourn P => Sojourn.Histogram([0, 1, 2], [0, Beta]);""")]
    [InlineData("""[Parameter] Sojourn[] P => [Sojourn.Fixed(0), Sojourn.FromHazard(age => age)];""")]
    [InlineData("""[Parameter] Sojourn P { get; } = Sojourn.Exponential({|EPI2011:1 / 13|});""")]
    [InlineData("""[Parameter] double P { get; } = Rate; const double Rate = -(2 * ({|EPI2011:7 / 2|}));""")]
    [InlineData("""[Parameter] double P => {|EPI2012:1 / Age.Count|};""")]
    [InlineData("""[Parameter] double P => 10 / 5 + Weeks + X[Age.Count / 2]; const int Weeks = 30 / 7;""")]
    [InlineData("""[Parameter(nameof(Age), nameof(Age))] double[,] P { get; } = {|EPI3006:{ { 1 }, { 2 } }|};""")]
    [InlineData("""[Parameter(nameof(Age))] double[] P => {|EPI3006:new double[3]|};""")]
    [InlineData("""[Parameter(nameof(Age))] double[] P { get; init; } = [];""")]
    [InlineData("""[Parameter(nameof(Age))] double[] P => [.. Enumerable.Repeat(1.0, 2)];""")]
    [InlineData("""[Parameter(nameof(Age))] double[] P { get; } = [1]; Example() => P = [1, 2];""")]
    [InlineData("""[Output] double P => {|EPI3005:X[^3]|};""")]
    [InlineData("""[Output] double P => Age.Count > 2 ? X[2] : 0;""")]
    public Task Constant_values(string members) => Members(Groups + members + "public object Use => P;");

    [Theory]
    [InlineData("0.7", "0.6", true, true)]
    [InlineData("0.3", "0.6", false, true)]
    [InlineData("0.3", "0.6", true, false)]
    [InlineData("0.7", "1 - A", false, false)]
    [InlineData("0.7", "I / N", false, false)]
    [InlineData("0.7", "0.4 + Math.Exp(I / N)", true, true)]
    public Task Shares_must_be_able_to_sum_to_1(string first, string second, bool hasRest, bool isWrong) =>
        Members($$"""
        double A => {{first}};
        double B => {{second}};
        [Rate(From = "I", Share = "A")]
        [Rate(From = "I", To = "S", Share = {{(isWrong ? "{|EPI1007:\"B\"|}" : "\"B\"")}})]
        {{(hasRest ? "[Rate(From = \"I\")]" : "")}} double Outcome => 1;
        """);

    [Theory]
    [InlineData("""[Rate(From = "I")] double Death => {|EPI5004:1 / Life|};""")]
    [InlineData("""[Rate(From = "I")] double Death => 1 / Tau + 1 / (365 * Life) + Free;""")]
    [InlineData("""[Flow(To = "I")] double Imports => 1 / Tau + 1.0 * I + Free * I + Math.Exp(Free);""")]
    [InlineData("""
        [Flow(From = "I")] double Death => {|EPI5004:Per(I, Life)|} ;
        double Per(double x, double y) => x / y;
        """)]
    [InlineData("""
        [Flow(From = "I")] double Death => Per(I, Tau) * Per(S, N);
        double Per(double x, double y) => x / y;
        """)]
    [InlineData("""[Flow(From = "I")] Sojourn Death => {|EPI5004:Sojourn.Gamma(Life, 2)|};""")]
    [InlineData("""[Flow(From = "I")] Sojourn Death => Sojourn.Gamma(1 / Beta, 2);""")]
    [InlineData("""[Pulse(From = "I", At = {|EPI5004:"Life"|})] double Cull => {|EPI5004:Beta * I|};""")]
    [InlineData("""
        [Output(Unit = "people per day")]
        double Y => Flow.Of("Infection") + History.Weighted(I, Sojourn.Fixed(Tau).Density);
        """)]
    [InlineData("""[Output] double Y => History.Delayed(I, {|EPI5004:Sojourn.Fixed(Life)|});""")]
    [InlineData("""[Output] double Y => History.Weighted(I, age => Math.Exp({|EPI5003:-age / Life|}));""")]
    [InlineData("""[Output] double Y => {|EPI5002:I > Tau|} ? {|EPI5002:Math.Min(Tau, Life)|} : 0;""")]
    [InlineData("""[Output] double Y { get { double t = Life; t *= 365; return t + Tau; } }""")]
    [InlineData("""[Output] double Y { get { double t = Life; return {|EPI5002:t + Tau|}; } }""")]
    [InlineData("""[Output(Unit = "person")] double Y => Math.Sqrt(S * I) + Math.Pow(I, 3) / N / N + Math.Log(I);""")]
    [InlineData("""[Output(Unit = "per 100,000")] double Y => I / N; [Output(Unit = "%")] double Z => Y;""")]
    [InlineData("""[Parameter(Unit = "1/day")] double Y => {|EPI5004:Beta * Tau|};""")]
    public Task Units(string members) => Members($$"""
        [Parameter(Unit = "day")] double Tau { get; init; } = 5;
        [Parameter(Unit = "year")] double Life { get; init; } = 70;
        [Parameter] double Free { get; init; } = 1;
        public double[] All => [Tau, Life, Free];
        {{members}}
        """);

    [Theory]
    [InlineData("1/person/day", "per person-day", true)]
    [InlineData("km^2/year", "km² yr⁻¹", true)]
    [InlineData("1/(fox*Days)", "foxes^-1 d-1", true)]
    [InlineData("m^0.5", "m^(1/2)", true)]
    [InlineData("mosquitoes/mosquito", "dimensionless", true)]
    [InlineData("person/day*km", "person/day/km", false)]
    [InlineData("strain1", "strain2", false)]
    [InlineData("person", "mosquito", false)]
    public Task Units_are_read_as_they_are_usually_written(string left, string right, bool areSame) => Members($$"""
        [Parameter(Unit = "{{left}}")] double A => 1;
        [Parameter(Unit = "{{right}}")] double B => 1;
        [Output] double Y => {{(areSame ? "A + B" : "{|EPI5002:A + B|}")}};
        """);

    [Fact]
    public Task A_positional_parameter_is_checked_and_may_serve_an_initializer() => Editor.Shows("""
        [Model] partial record Decay([property: Parameter(Min = 1)] double Size = {|EPI1014:0|})
        {
            [Compartment] double I { get; } = Size;
            [Rate(From = "I")] double Loss => 1;
        }
        """);

    [Fact]
    public void A_message_speaks_in_the_terms_of_the_model() => Assert.Equal(
        "'Infection' is in person^2/day, but a flow of its compartments is in person/day. "
            + "Look for a missing factor, or correct a Unit.",
        Assert.Single(new Build(Build.GallerySource("KermackMcKendrick")
            .Replace("1/person/day", "1/day", StringComparison.Ordinal))
            .Diagnostics).GetMessage(System.Globalization.CultureInfo.InvariantCulture));

    static Task Members(string marked) => Editor.Shows(Manual.Complete(marked));
}
