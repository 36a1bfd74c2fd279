using EpiGen.Cli.Data;

namespace EpiGen.Cli.Tests.Data;

public class ArrayFileTests
{
    static readonly Axis Ages = ["young", "old"];
    static readonly Axis Groups = ["a", "b", "c"];

    [Theory]
    [InlineData("1.5\n2\n1200\n")]
    [InlineData("1.5,2,1200")]
    [InlineData("size\n1,5\n2\n1 200\n")]
    [InlineData("1,5\n2\n1200\n")]
    [InlineData("c;B;a\n1200;2;1,5\n")]
    [InlineData("group,size\nc,1200\nA,1.5\nb,2\nTotal,1203.5\n")]
    [InlineData("1200\tc\n2\tb\n1.5\ta\n")]
    [InlineData("\"\",\"x\"\n\"1\",1.5\n\"2\",2\n\"3\",1200\n")]
    [InlineData("group,rate,Size\na,9,1.5\nb,9,2\nc,9,1200\n")]
    public void A_vector_is_a_row_or_a_column(string text)
    {
        using ScratchFile file = new(text);
        Assert.Equal([1.5, 2, 1200], ArrayFile.ReadVector(file.Path, Groups, new(), "Size"));
    }

    [Theory]
    [InlineData("1,2.5\n3,4\n")]
    [InlineData("Contacts per day\n\n1;2,5\n3;4\n")]
    [InlineData(",young,old\nyoung,1,2.5\nold,3,4\n")]
    [InlineData("age,Old,Young\nyoung,2.5,1\nold,4,3\n")]
    [InlineData("old young\nold 4 3\nyoung 2.5 1\n")]
    [InlineData("old,young,age\n2.5,1,young\n4,3,old\n")]
    [InlineData("old,young\n4,3\n2.5,1\n")]
    [InlineData(",0,1\n0,1,2.5\n1,3,4\n")]
    [InlineData("0,1\n1,2.5\n3,4\n")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",1,2.5\n\"2\",3,4\n")]
    public void A_matrix_is_matched_by_label(string text)
    {
        using ScratchFile file = new(text);
        Assert.Equal(new[,] { { 1, 2.5 }, { 3, 4 } }, ArrayFile.ReadMatrix(file.Path, Ages, Ages, new()));
    }

    [Theory]
    [InlineData(",young,elderly\nyoung,1,2\nelderly,3,4\n", "'old'")]
    [InlineData("1,2,3\n4,5,6\n7,8,9\n", "label")]
    [InlineData("1,2\n", "1 rows")]
    [InlineData("about 1,2\n3,4\n", "'about 1'")]
    [InlineData(",2\n3,4\n", "line 1")]
    [InlineData("1,2\n3,\n", "line 2")]
    public void A_matrix_that_does_not_fit_is_refused(string text, string cause)
    {
        using ScratchFile file = new(text);
        Assert.Contains(
            cause, Assert.Throws<ModelException>(() => ArrayFile.ReadMatrix(file.Path, Ages, Ages, new())).Message);
    }

    [Fact]
    public void Years_of_age_are_summed_into_the_bands_that_they_fill()
    {
        using ScratchFile file = new("age,value\n0,1\n1,20\n2,300\n3,4000\n4+,50000\n");
        List<string> notes = [];
        Assert.Equal([21, 54300], ArrayFile.ReadVector(file.Path, ["0-1", "2+"], new() { Warn = notes.Add }));
        Assert.Contains("summed", Assert.Single(notes));
        Assert.Throws<ModelException>(() => ArrayFile.ReadVector(file.Path, ["0-4", "5+"], new()));
    }

    [Fact]
    public void Labels_in_another_code_page_need_its_name()
    {
        var cyrillic = TextFile.FindEncoding("cp1251");
        using ScratchFile file = new(cyrillic.GetBytes("юг,2\nсевер,1\n"));
        Axis regions = ["север", "юг"];
        Assert.Contains(
            "--encoding", Assert.Throws<ModelException>(() => ArrayFile.ReadVector(file.Path, regions, new())).Message);
        Assert.Equal([1, 2], ArrayFile.ReadVector(file.Path, regions, new() { Encoding = cyrillic }));
    }

    [Fact]
    public void A_table_of_words_has_its_first_row_as_header()
    {
        using ScratchFile file = new("Period\n\"gamma(5,2)\"\nnever\n");
        var table = DataTable.Read(file.Path, new());
        Assert.Equal(["Period"], table.Headers);
        Assert.Equal(["gamma(5,2)", "never"], table.RowIndices.Select(row => table.Text(row, 0)));
    }
}
