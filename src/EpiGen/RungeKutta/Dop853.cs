namespace EpiGen.RungeKutta;

/// <summary>A weighted sum of stages: the first, and a run of neighbours from <paramref name="From"/> on.</summary>
internal sealed record StageWeights(double First, int From, double[] Rest)
{
    /// <summary>For a stage, its time as a share of the step.</summary>
    public double Sum { get; } = First + Rest.Sum();

    public double Of(int stage) =>
        stage == 0 ? First : stage >= From && stage < From + Rest.Length ? Rest[stage - From] : 0;
}

/// <summary>
/// The coefficients of the explicit Runge–Kutta pair of order 8(5, 3) of Dormand and Prince, with its dense output of
/// order 7, as Hairer's DOP853 has them.
/// </summary>
internal static class Dop853
{
    public const int StageCount = 16;

    /// <summary>The stage at the step's end. Those after it serve the dense output only.</summary>
    public const int EndStage = 12;

    /// <summary>No stage between the first and this one enters the result.</summary>
    public const int FirstWeighted = 5;

    /// <summary>The input of each stage.</summary>
    public static readonly StageWeights[] Stages =
    [
        new(0, 1, []),
        new(0.05260015195876773, 1, []),
        new(0.0197250569845379, 1, [0.0591751709536137]),
        new(0.02958758547680685, 2, [0.08876275643042054]),
        new(0.2413651341592667, 2, [-0.8845494793282861, 0.924834003261792]),
        new(0.037037037037037035, 3, [0.17082860872947386, 0.12546768756682242]),
        new(0.037109375, 3, [0.17025221101954405, 0.06021653898045596, -0.017578125]),
        new(0.03709200011850479, 3, [0.17038392571223998, 0.10726203044637328, -0.015319437748624402,
            0.008273789163814023]),
        new(0.6241109587160757, 3, [-3.3608926294469414, -0.868219346841726, 27.59209969944671, 20.154067550477894,
            -43.48988418106996]),
        new(0.47766253643826434, 3, [-2.4881146199716677, -0.590290826836843, 21.230051448181193,
            15.279233632882423, -33.28821096898486, -0.020331201708508627]),
        new(-0.9371424300859873, 3, [5.186372428844064, 1.0914373489967295, -8.149787010746927, -18.52006565999696,
            22.739487099350505, 2.4936055526796523, -3.0467644718982196]),
        new(2.273310147516538, 3, [-10.53449546673725, -2.0008720582248625, -17.9589318631188, 27.94888452941996,
            -2.8589982771350235, -8.87285693353063, 12.360567175794303, 0.6433927460157636]),
        new(0.054293734116568765, 5, [4.450312892752409, 1.8915178993145003, -5.801203960010585, 0.3111643669578199,
            -0.1521609496625161, 0.20136540080403034, 0.04471061572777259]),
        new(0.056167502283047954, 6, [0.25350021021662483, -0.2462390374708025, -0.12419142326381637,
            0.15329179827876568, 0.00820105229563469, 0.007567897660545699, -0.008298]),
        new(0.03183464816350214, 5, [0.028300909672366776, 0.053541988307438566, -0.05492374857139099, 0, 0,
            -0.00010834732869724932, 0.0003825710908356584, -0.00034046500868740456, 0.1413124436746325]),
        new(-0.42889630158379194, 5, [-4.697621415361164, 7.683421196062599, 4.06898981839711, 0.3567271874552811,
            0, 0, 0, -0.0013990241651590145, 2.9475147891527724, -9.15095847217987]),
    ];

    /// <summary>The weight in each stage's input of the stage just before it.</summary>
    public static readonly double[] Newest = [.. Stages.Select((weights, stage) => weights.Of(stage - 1))];

    /// <summary>Each stage's input without that term.</summary>
    public static readonly StageWeights[] Older = [.. Stages.Select(weights =>
        weights.Rest is [.. var rest, _] ? new(weights.First, weights.From, rest) : Stages[0])];

    /// <summary>The four highest coefficients of the dense output.</summary>
    public static readonly StageWeights[] Dense =
    [
        new(-8.428938276109013, 5, [0.5667149535193777, -3.0689499459498917, 2.38466765651207, 2.117034582445028,
            -0.871391583777973, 2.2404374302607883, 0.6315787787694688, -0.08899033645133331, 18.148505520854727,
            -9.194632392478356, -4.436036387594894]),
        new(10.427508642579134, 5, [242.28349177525817, 165.20045171727028, -374.5467547226902, -22.113666853125306,
            7.733432668472264, -30.674084731089398, -9.332130526430229, 15.697238121770845, -31.139403219565178,
            -9.35292435884448, 35.81684148639408]),
        new(19.985053242002433, 5, [-387.0373087493518, -189.17813819516758, 527.8081592054236, -11.57390253995963,
            6.8812326946963, -1.0006050966910838, 0.7777137798053443, -2.778205752353508, -60.19669523126412,
            84.32040550667716, 11.99229113618279]),
        new(-25.69393346270375, 5, [-154.18974869023643, -231.5293791760455, 357.6391179106141, 93.40532418362432,
            -37.45832313645163, 104.0996495089623, 29.8402934266605, -43.53345659001114, 96.32455395918828,
            -39.17726167561544, -149.72683625798564]),
    ];

    /// <summary>
    /// The dense output less the input of the last stage, which is an order lower. The pair's own estimates say nothing
    /// of the error within a step, which can be a hundred times that at its end.
    /// </summary>
    public static readonly StageWeights DenseError =
        new(DenseErrorOf(0), FirstWeighted,
            [.. Enumerable.Range(FirstWeighted, StageCount - FirstWeighted).Select(DenseErrorOf)]);

    static double DenseErrorOf(int stage)
    {
        double theta = Stages[^1].Sum, whole = Stages[EndStage].Of(stage);
        double atStart = stage == 0 ? 1 : 0, atEnd = stage == EndStage ? 1 : 0;
        double[] terms = [whole, atStart - whole, 2 * whole - atStart - atEnd, .. Dense.Select(row => row.Of(stage))];
        double weight = 0;
        for (int term = terms.Length - 1; term >= 0; term--)
        {
            weight = (weight + terms[term]) * (term % 2 == 0 ? theta : 1 - theta);
        }

        return weight - Stages[^1].Of(stage);
    }
}
