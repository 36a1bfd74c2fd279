using System.Globalization;
using EpiGen.Cli.Data;

namespace EpiGen.Cli.Tests.Data;

public class ParserFuzzTests
{
    static readonly string[] Fragments =
    [
        "0", "1", "12", "31", "123", "2020", "9999", "20200305", "99999999999", "e", "e999", "-", "+", ".", ",", ";",
        "/", ":", " ", "'", "Mar", "sept", "Mon", "th", "T", "W", "Z", "pm", "年", "３", "\u00A0", "NA", "\"", "#",
        "\t", "\n", "\n", "\n", "date", "|", "Total",
    ];

    [Fact]
    public void Any_cell_is_a_finite_number_a_date_or_neither() => Repeat(Jumble(7), 30_000, text =>
    {
        Assert.True(double.IsFinite((WrittenNumber.Parse(text, '.') ?? 0) + (WrittenNumber.Parse(text, ',') ?? 0)));
        Assert.All(WrittenDate.Parse(text)?.Readings(null) ?? [], date => Assert.InRange(date.Year, 999, 3000));
    });

    [Fact]
    public void Any_file_is_read_or_refused() => Repeat(Jumble(40), 2000, text =>
    {
        using ScratchFile file = new(text);
        Assert.All(
            [
                Record.Exception(() => SeriesFile.Read(file.Path, new())),
                Record.Exception(() => ArrayFile.ReadVector(file.Path, Axis.Of(2), new())),
                Record.Exception(() => ArrayFile.ReadMatrix(file.Path, null, null, new())),
                Record.Exception(() => ArrayFile.ReadMatrix(file.Path, Axis.Of(1), Axis.Of(2), new())),
            ],
            failure => Assert.True(failure is null or ModelException, $"{text}: {failure}"));
    });

    [Theory]
    [InlineData('.', ",")]
    [InlineData(',', ".")]
    [InlineData(',', " ")]
    [InlineData('.', "'")]
    [InlineData(',', "")]
    public void A_formatted_number_reads_back(char mark, string gap) => Repeat(
        random => random.NextInt64(-99_999, 99_999) * random.Next(1 << random.Next(20)) / 100.0, 1000, number =>
        {
            NumberFormatInfo format = new() { NumberDecimalSeparator = $"{mark}", NumberGroupSeparator = gap };
            Assert.Equal(number, WrittenNumber.Parse(number.ToString("N2", format), mark));
        });

    [Theory]
    [InlineData("d/M/yy")]
    [InlineData("dd.MM.yyyy")]
    [InlineData("d MMM yyyy")]
    [InlineData("ddd, MMMM d, yyyy")]
    [InlineData("yyyyMMdd")]
    [InlineData("yyyy-M-d HH:mm")]
    public void A_formatted_date_reads_back(string format) => Repeat(
        random => new DateTime(1960, 1, 1).AddDays(random.Next(25_000)),
        1000,
        date => Assert.Equal(date, WrittenDate.Parse(date.ToString(format, CultureInfo.InvariantCulture))?.Dmy));

    static Func<Random, string> Jumble(int longest) => random => string.Concat(
        random.GetItems(Fragments, random.Next(longest)));

    static void Repeat<T>(Func<Random, T> draw, int count, Action<T> check)
    {
        Random random = new(2024);
        for (int trial = 0; trial < count; trial++)
        {
            check(draw(random));
        }
    }
}
