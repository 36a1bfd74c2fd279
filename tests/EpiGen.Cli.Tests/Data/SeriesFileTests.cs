using System.Text;
using EpiGen.Cli.Data;

namespace EpiGen.Cli.Tests.Data;

public class SeriesFileTests
{
    const string Clean = "date,cases\n2020-03-05,3\n2020-03-12,1200\n2020-03-19,2.5\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData("Date\tCASES\r\n2020-03-05\t3\r\n2020-03-12\t1200\r\n2020-03-19\t2.5")]
    [InlineData("Datum;Fälle\r05.03.2020;3\r12.03.2020;1.200\r19.03.2020;2,5\r")]
    [InlineData("sep=;\ndate;cases\n5 Mar 2020;3\n12 March 2020;1\u202F200\n19-Mar-20;2,5\n;\n;\n")]
    [InlineData("date, cases\n\"March 5, 2020\", 3\n\"Thu, March 12th, 2020\", \"1,200\"\n19MAR2020, 2.5\n")]
    [InlineData("date,cases\n3/19/2020,2.5\n3/15/2020,NA\n3/12/2020,1.2e3\n3/8/2020,\n3/5/2020,３\n")]
    [InlineData("Weekly report,\n,\nExported,2021-01-05\n\ndate,cases\n(d/m/y),people\n"
        + "5/3/20,3\n\n12/3/20,1200\n19/3/20,2.5\nTotal,1205.5\nSource: ward\n")]
    [InlineData("When,What\ndate,cases\n20200305,3\n20200312,1200\n20200319,2.5\n")]
    [InlineData("date,cases\n43895,3\n43902,1200\n43909,2.5\n")]
    [InlineData("## it's 5\" of \"notes\n\"B\"\n\"2020-03-05\" 3\n\"2020-03-12\"   1200\n\"2020-03-19\" 2.5\n")]
    [InlineData("#t infected\n0 3\n7 1200\n  14 2.5\n")]
    [InlineData("0,3\n7,1200\n14,2.5\n")]
    [InlineData("0 3\n7 1200\n14 2,5\n")]
    [InlineData("note,value,day\n5\" pipe,3,0\n\"two\n# lines, here\",1200,7\n6\" pipe,2.5,14\n")]
    [InlineData("| week | n |\n|---|---|\n| 2020-W10 | 3 |\n| 2020-W11 | 1200 |\n| 2020-W12 | 2.5 |\n")]
    [InlineData("date,n\n2020-03-05T00:00:00-05:00,3\n2020-03-12T00:00:00-04:00,1200\n2020/03/19 12:00 AM,2.5\n")]
    public void Each_way_of_saving_gives_the_clean_series(string text) => AssertClean(new ScratchFile(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Each_encoding_gives_the_clean_series(string name, bool hasMark)
    {
        Encoding encoding = TextFile.FindEncoding(name);
        string text = Clean.Replace("1200", "1\u00A0200", StringComparison.Ordinal);
        AssertClean(new ScratchFile([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]));
    }

    [Fact]
    public void A_workbook_is_read_from_its_one_sheet_of_data() => AssertClean(ScratchFile.Workbook(
        ("Notes", [["Counts by week"]]),
        ("Data",
        [
            ["Title"], [], [null, "date", "cases"],
            [null, new DateTime(2020, 3, 5), 3], [null, "12 Mar 2020", "1200"], [null, new DateTime(2020, 3, 19), 2.5],
        ])));

    [Fact]
    public void A_workbook_number_typed_as_text_can_be_doubtful()
    {
        using var file = ScratchFile.Workbook(("Data", [[0, 30], [1, "2.250"]]));
        Assert.Contains("--decimal", Assert.Throws<ModelException>(() => SeriesFile.Read(file.Path, new())).Message);
        Assert.Equal([30, 2250], SeriesFile.Read(file.Path, new() { DecimalMark = ',' }).Values);
    }

    [Fact]
    public void Several_sheets_of_data_need_a_flag()
    {
        using var file = ScratchFile.Workbook(("North", [[0, 1.125], [1, 2]]), ("South", [[0, 3.125], [1, 400]]));
        Assert.Contains("--sheet", Assert.Throws<ModelException>(() => SeriesFile.Read(file.Path, new())).Message);
        Assert.Equal([3.125, 400], SeriesFile.Read(file.Path, new() { Sheet = "south" }).Values);
        Assert.Equal([1.125, 2], SeriesFile.Read(file.Path, new() { Sheet = "1" }).Values);
    }

    [Theory]
    [InlineData("date,n\n01/02/2024,1\n02/02/2024,2\n", "line 2", "--dates dmy")]
    [InlineData("date,n\n20/03/05,1\n20/03/06,2\n", "line 2", "--dates ymd")]
    [InlineData("t;n\n0;850\n1;1.200\n", "line 3", "--decimal")]
    [InlineData("t,n\n0,850\n1,1.200\n", "line 3", "--decimal")]
    [InlineData("t;n\n0;1,5\n1;2.5\n", "line 3", "--decimal")]
    [InlineData("t,n\n0,1\n1,2,5\n2,3\n", "line 3", "quotes")]
    [InlineData("t,n\n0,about 3\n1,2\n2,3\n", "line 2", "about 3")]
    [InlineData("t,n\n0,1\n1,#DIV/0!\n2,3\n", "line 3", "not a number")]
    [InlineData("t,n\n0,1\n\n1,2\n1,3\n", "line 5", "line 4")]
    [InlineData("t,n,note\n0,1,\"two\nlines\"\n0,2,\n", "line 4", "line 2")]
    [InlineData("t,n\n0,1\n,2\n2,3\n", "line 3", "no time")]
    [InlineData("date,n\n2024-02-28,1\n2024-02-30,2\n", "line 3", "not a date")]
    [InlineData("t n\n0 1\n1\n2 3\n", "line 3", "NA")]
    [InlineData("t,n\n", "no rows", "data")]
    [InlineData("", "no rows", "data")]
    [InlineData("PK\u0003\u0004 broken", "workbook", "CSV")]
    public void A_doubtful_file_is_refused_with_its_cause(string text, string where, string remedy)
    {
        using ScratchFile file = new(text);
        string message = Assert.Throws<ModelException>(() => SeriesFile.Read(file.Path, new())).Message;
        Assert.Contains(where, message);
        Assert.Contains(remedy, message);
    }

    [Fact]
    public void Options_settle_a_doubtful_file()
    {
        using ScratchFile file = new("date;n\n01/02/2024;850\n02/02/2024;1.200\n");
        Series series = SeriesFile.Read(file.Path, new()
        {
            DateOrder = DateOrder.Mdy,
            DecimalMark = ',',
            IsLinear = true,
            Calendar = new(new DateTime(2023, 12, 26), "week"),
        });
        Assert.Equal([1, 38 / 7.0], series.Times);
        Assert.Equal([850, 1200], series.Values);
        Assert.True(series.IsLinear);
    }

    [Fact]
    public void Dates_in_order_tell_day_from_month()
    {
        using ScratchFile file = new("date,n\n05/03/2020,1\n12/03/2020,2\n02/04/2020,3\n");
        Assert.Equal([0, 7, 28], SeriesFile.Read(file.Path, new()).Times);
    }

    [Fact]
    public void Files_of_one_run_share_their_time_zero()
    {
        using ScratchFile first = new(Clean), second = new("date,n\n2020-03-01,1\n2020-03-06,2\n");
        ReadOptions options = new();
        SeriesFile.Read(first.Path, options);
        Assert.Equal([-4, 1], SeriesFile.Read(second.Path, options).Times);
    }

    static void AssertClean(ScratchFile file)
    {
        using (file)
        {
            Series series = SeriesFile.Read(file.Path, new());
            Assert.Equal([0, 7, 14], series.Times);
            Assert.Equal([3, 1200, 2.5], series.Values);
        }
    }
}
