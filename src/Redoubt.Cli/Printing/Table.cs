using Redoubt.Formats.Text;

namespace Redoubt.Cli.Printing;

/// <summary>Rows of text in aligned columns, under a heading.</summary>
internal sealed class Table
{
    private readonly List<string[]> rows = [];

    public Table(params string[] headings) => Add(headings);

    /// <summary>The headings, then the rows.</summary>
    public IReadOnlyList<string[]> Rows => rows;

    // Escaped before they are measured, since escaping changes their length.
    public void Add(params string[] cells) => rows.Add(Array.ConvertAll(cells, Visible.Escape));

    public void Print(Session session)
    {
        if (session.Page is { } page)
        {
            page.Table(rows);
            return;
        }
        int[] widths = new int[rows[0].Length];
        foreach (string[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
                widths[column] = Math.Max(widths[column], row[column].Length);
        }
        foreach (string[] row in rows)
            session.Print("  " + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
