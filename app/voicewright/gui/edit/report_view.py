"""One boundary report as plots and a table."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from voicewright.errors import VoicewrightError
from voicewright.evaluation.boundaries import TOLERANCES_MS, Report, TypeFigures, csv_text
from voicewright.evaluation.boundary_types import Level
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.workflow.runtime.output_files import write_output


class Chart(pg.PlotWidget):  # type: ignore[misc]
    """A plot to look at and not to handle, in the theme's colours."""

    def __init__(self, across: str, up: str) -> None:
        super().__init__(enableMenu=False)
        self._titles = {"bottom": across, "left": up}
        self.setAccessibleName(f"{up}, {across}")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self._legend = self.addLegend(offset=(-1, -1), verSpacing=-6)
        self.setMinimumHeight(150)
        self.getPlotItem().setContentsMargins(4, 10, 12, 2)

    def start(self) -> None:
        theme = colours()
        self.clear()
        self.setBackground(theme.surface)
        self._legend.setLabelTextColor(theme.muted)
        for side, title in self._titles.items():
            axis = self.getAxis(side)
            axis.setPen(theme.line)
            axis.setTextPen(theme.muted)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(title, color=theme.muted)

    def line(self, xs: Sequence[float], ys: Sequence[float], colour: str, name: str) -> None:
        pen = pg.mkPen(colour, width=2)
        self.plot(
            xs,
            ys,
            name=name,
            pen=pen,
            symbol="o",
            symbolSize=6,
            symbolBrush=colour,
            symbolPen=None,
            antialias=True,
        )


class ReportView(QWidget):
    """`extra` is another chart, to stand beside the two of its own."""

    def __init__(self, session: Session, extra: Chart | None = None) -> None:
        super().__init__()
        self._session = session
        self._reports: list[Report] = []
        self._rows: list[TypeFigures] = []
        self.choice, self.level = QComboBox(), QComboBox()
        self.choice.setAccessibleName(self.tr("Compare"))
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.level.setAccessibleName(self.tr("Types of boundary"))
        for level, title in (
            (Level.BROAD, self.tr("By vowel and consonant")),
            (Level.PAUSE, self.tr("By phone and pause")),
            (Level.MANNER, self.tr("By manner")),
            (Level.VOICING, self.tr("By manner and voicing")),
        ):
            self.level.addItem(title, level.value)
        self.choice.activated.connect(self._draw)
        self.level.currentIndexChanged.connect(self._draw)
        self.counts = label(role="muted", wrap=True)
        self.precision = Chart(self.tr("Tolerance (ms)"), self.tr("Within (%)"))
        self.shifts = Chart(self.tr("Shift (ms)"), self.tr("Boundaries"))
        self.table = self._table()
        self.save = button(self.tr("Save as CSV…"), self._ask_save)
        charts = [(chart, 1) for chart in (extra, self.precision, self.shifts) if chart is not None]
        self.setLayout(
            column(
                (row(*charts), 2),
                row(self.choice, self.level, None, self.save),
                (self.table, 3),
                self.counts,
                spacing=8,
            )
        )

    def _table(self) -> QTableWidget:
        limits = [self.tr("≤{} ms").format(limit) for limit in TOLERANCES_MS]
        shifts = [self.tr("Mean"), self.tr("Dev."), self.tr("Later"), self.tr("Earlier")]
        headings = [self.tr("Boundary"), self.tr("Count"), *limits, *shifts]
        table = QTableWidget(0, len(headings))
        table.setHorizontalHeaderLabels(headings)
        table.setShowGrid(False)
        table.setTabKeyNavigation(False)
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = table.horizontalHeader()
        header.setStyleSheet("QHeaderView::section { padding: 6px 0; font-weight: 400; }")
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        header.setHighlightSections(False)
        table.itemSelectionChanged.connect(self._plot_precision)
        return table

    def show_reports(self, reports: Sequence[tuple[str, Report]]) -> None:
        chosen = self.choice.currentText()
        self._reports = [report for _, report in reports]
        self.choice.clear()
        self.choice.addItems([title for title, _ in reports])
        self.choice.setCurrentIndex(max(self.choice.findText(chosen), 0))
        self._draw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()

    def _draw(self) -> None:
        if not self._reports:
            return
        report, levels = (
            self._reports[self.choice.currentIndex()],
            {Level.ALL, self.level.currentData()},
        )
        self.table.clearSelection()
        self._rows = [figures for figures in report.types if figures.level in levels]
        self.table.setRowCount(len(self._rows))
        for number, one in enumerate(self._rows):
            decimals = (f"{x:.1f}" for x in (*one.within.values(), one.mean_ms, one.deviation_ms))
            for place, text in enumerate(
                (one.type, one.count, *decimals, one.positive, one.negative)
            ):
                item = QTableWidgetItem(str(text))
                if place:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.table.setItem(number, place, item)
        counts = self.tr(
            "{0.recordings} recordings · {0.compared} boundaries compared, {0.mismatched} left out "
            "as mismatched · {0.added} added, {0.deleted} deleted · {0.changed} labels changed"
        )
        self.counts.setText(counts.format(report))
        self._plot_precision()
        self.shifts.start()
        heights, edges = np.histogram(np.clip(report.shifts_ms, -60, 60), np.arange(-62.5, 63, 5))
        self.shifts.addItem(
            pg.BarGraphItem(
                x0=edges[:-1], width=4.4, height=heights, brush=colours().accent, pen=None
            )
        )

    def _plot_precision(self) -> None:
        """Draw all boundaries, and beside them the type that is selected."""
        self.precision.start()
        chosen = [
            index.row() for index in self.table.selectionModel().selectedRows() if index.row()
        ]
        for number, colour in zip(
            [0, *chosen], (colours().accent, colours().warning), strict=False
        ):
            if number < len(self._rows):
                figures = self._rows[number]
                self.precision.line(
                    TOLERANCES_MS, list(figures.within.values()), colour, figures.type
                )

    def _ask_save(self) -> None:
        start = str(self._session.folder / "boundaries.csv")
        name, _ = QFileDialog.getSaveFileName(self, self.tr("Save as CSV"), start, "CSV (*.csv)")
        try:
            if name:
                write_output(Path(name), csv_text([self._reports[self.choice.currentIndex()]]))
        except VoicewrightError as error:
            self._session.tell_error(str(error))
