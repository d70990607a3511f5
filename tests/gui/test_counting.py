from tests.support.counting import Counter


def test_the_counter_sees_each_action_once(user):
    user.place("line", (10, 10))
    with Counter() as done:
        user.click("W1")
        user.drag((10, 10), (20, 10))
        user.type("length_km", "12.5")
        user.press("Ctrl+Z")
        user.press("Esc")
    assert (done.clicks, done.texts, done.keys) == (3, 1, 3)
