"""The controls that say what the script is to cover."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QSpinBox

from voicewright.gui.prompts.wording import unit_title
from voicewright.gui.shared.widgets import (
    MessageLabel,
    button,
    column,
    combo_box,
    frame,
    label,
    row,
)
from voicewright.prompts.goal import CoverageGoal, SelectionMethod
from voicewright.prompts.units import UnitKind

_COUNT, _BUDGET, _BOTH = range(3)


class GoalBar(QFrame):
    def __init__(self, choose: Callable[[], None]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.unit = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        aims = {
            _COUNT: self.tr("at least"),
            _BUDGET: self.tr("as fully as fits in"),
            _BOTH: self.tr("within a limit, at least"),
        }
        self.at_least = QSpinBox(minimum=1, maximum=100_000, suffix=self.tr(" times"))
        self.minutes = QSpinBox(minimum=1, maximum=6000, value=30, suffix=self.tr(" minutes"))
        methods = {
            SelectionMethod.OPTIMISER.value: self.tr("Optimiser (shortest)"),
            SelectionMethod.GREEDY.value: self.tr("Greedy"),
            SelectionMethod.SPITTING.value: self.tr("Spitting"),
            SelectionMethod.GREEDY_SPITTING.value: self.tr("Greedy, then spitting"),
            SelectionMethod.EXCHANGE.value: self.tr("Exchange"),
        }
        self.aim, self.method = combo_box(aims), combo_box(methods)
        for widget, name in (
            (self.unit, self.tr("Unit")),
            (self.aim, self.tr("Aim")),
            (self.at_least, self.tr("Minimum count")),
            (self.minutes, self.tr("Minutes")),
            (self.method, self.tr("Method")),
        ):
            widget.setAccessibleName(name)
            widget.setMinimumHeight(30)
        self.stress = QCheckBox(self.tr("Count stressed vowels apart"))
        self.skip_flagged = QCheckBox(self.tr("Pass over long sentences and guessed words"))
        self.choose_button = button(self.tr("&Choose prompts"), choose, "primary")
        self.outcome = MessageLabel("muted")
        self._options = frame(row(self.method, self.stress, self.skip_flagged, None, spacing=16))
        self.more_button = button(self.tr("More options"), self._toggle_options, "quiet")
        goal = label(self.tr("Cover all")), self.unit, self.aim, self.at_least, self.minutes
        controls = row(*goal, self.more_button, None, self.choose_button)
        self.setLayout(column(controls, self._options, self.outcome, margin=10, spacing=6))
        self._options.hide()
        self.aim.currentIndexChanged.connect(self._show_aim)
        self._show_aim()

    def set_unit_kinds(self, kinds: list[UnitKind]) -> None:
        if kinds != [self.unit.itemData(n) for n in range(self.unit.count())]:
            chosen = self.unit.currentData() or UnitKind.DIPHONE.value
            self.unit.clear()
            for kind in kinds:
                self.unit.addItem(unit_title(kind), kind.value)
            self.unit.setCurrentIndex(max(self.unit.findData(chosen), 0))

    def show_goal(self, goal: CoverageGoal) -> None:
        self.unit.setCurrentIndex(max(self.unit.findData(goal.unit.value), 0))
        self.method.setCurrentIndex(self.method.findData(goal.method.value))
        aim = _COUNT if goal.minutes is None else _BUDGET if goal.fill else _BOTH
        self.aim.setCurrentIndex(aim)
        self.at_least.setValue(goal.at_least)
        self.minutes.setValue(round(min(goal.minutes or 30, self.minutes.maximum())))
        self.stress.setChecked(goal.stress)
        self.skip_flagged.setChecked(goal.skip_flagged)

    def goal(self) -> CoverageGoal:
        aim = self.aim.currentIndex()
        return CoverageGoal(
            unit=self.unit.currentData(),
            stress=self.stress.isChecked(),
            at_least=self.at_least.value(),
            minutes=None if aim == _COUNT else self.minutes.value(),
            fill=aim == _BUDGET,
            method=self.method.currentData(),
            skip_flagged=self.skip_flagged.isChecked(),
        )

    def _show_aim(self) -> None:
        self.at_least.setVisible(self.aim.currentIndex() != _BUDGET)
        self.minutes.setVisible(self.aim.currentIndex() != _COUNT)

    def _toggle_options(self) -> None:
        shown = self._options.isHidden()
        self._options.setVisible(shown)
        self.more_button.setText(self.tr("Fewer options") if shown else self.tr("More options"))
