"""A real `serve` process, with the `openai` client, plain HTTP and Chromium."""

import io
import json
import socket
import subprocess
import sys
import time
import wave
import zipfile
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import unquote

import av
import numpy as np
import openai
import pytest
import soundfile
from selenium.webdriver import Keys

import voicewright
from support.browser import chromium
from support.format_1 import FIXTURE, SENTENCE
from support.speech import NEW_SENTENCES, recognise
from voicewright.formats.voice_details import DETAILS_FILE, VoiceDetails
from voicewright.workflow.players.server import MAX_STREAMS

SPEECH = "/v1/audio/speech"
MARKUP = "<img src=x onerror=alert(1)> آواز"
LONG = f"{SENTENCE} " * 110


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The first release's voice file, and a copy that says it is written from right to left."""
    folder = tmp_path_factory.mktemp("served")
    with zipfile.ZipFile(FIXTURE) as fixture:
        for name in ("old.zip", "rtl.zip"):
            (folder / name).write_bytes(fixture.read("exported/voice.zip"))
    details = VoiceDetails(name=MARKUP, language="ur-PK", direction="rtl", speaker="<b>Anon</b>")
    with zipfile.ZipFile(folder / "rtl.zip", "a") as archive:
        archive.writestr(DETAILS_FILE, details.model_dump_json())
    return folder / "old.zip", folder / "rtl.zip"


@pytest.fixture(scope="module")
def port(files):
    command = [sys.executable, "-m", "voicewright.cli.player", "serve", *files, "--port", "0"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([*command, "--allow-host", "Voices.test"], **streams) as server:
        try:
            address = server.stdout.readline().split()[2]
            assert address.startswith("http://127.0.0.1:")
            yield (port := int(address.strip("/").rpartition(":")[2]))
            # It ends quietly even in the middle of a stream.
            with closing(HTTPConnection("127.0.0.1", port)) as connection:
                body = {"input": LONG, "response_format": "pcm", "speed": 0.25}
                connection.request("POST", SPEECH, json.dumps(body))
                assert connection.getresponse().status == 200
                server.terminate()
                assert server.stderr.read() == ""
        finally:
            server.terminate()


@pytest.fixture
def client(port):
    direct = openai.DefaultHttpxClient(trust_env=False)
    url = f"http://127.0.0.1:{port}/v1"
    with openai.OpenAI(base_url=url, api_key="-", max_retries=0, http_client=direct) as opened:
        yield opened


def ask(port, body=None, path=SPEECH, **headers):
    content = json.dumps(body) if isinstance(body, dict) else body
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", path, content, named)
        response = connection.getresponse()
        return response.status, response.read(), response.headers


def test_it_gives_the_same_speech_as_the_python_interface(client, files):
    said = client.audio.speech.create(
        model="tts-1", voice="alloy", input=SENTENCE, response_format="wav", speed=0.25
    )
    samples, rate = soundfile.read(io.BytesIO(said.content))
    expected = voicewright.Voice.load(files[0]).synthesize(SENTENCE, speed=0.25)
    assert rate == expected.sample_rate
    assert np.abs(samples - expected.samples).max() < 1e-4


@pytest.mark.parametrize("kind", [openai.omit, "opus", "aac", "flac", "pcm"])
def test_another_decoder_and_a_recogniser_understand_each_format(client, kind):
    content = client.audio.speech.create(
        model="tts-1", voice="alloy", input=SENTENCE, response_format=kind
    ).content
    if kind == "pcm":
        samples, rate = np.frombuffer(content, "<i2"), 24000
    else:
        with av.open(io.BytesIO(content)) as container:
            assert container.format.name == {"opus": "ogg", openai.omit: "mp3"}.get(kind, kind)
            frames = list(container.decode(audio=0))
        samples, rate = np.hstack([frame.to_ndarray()[0] for frame in frames]), frames[0].rate
    said = SENTENCE.lower().rstrip(".")
    assert recognise(samples, rate, [said, *NEW_SENTENCES]) == said


def test_streams_are_limited_and_a_client_that_leaves_frees_its_place(client):
    create = client.audio.speech.with_streaming_response.create
    with ExitStack() as streams:
        # These are far longer than a socket's buffers, so they can only be begun by streaming.
        for _ in range(MAX_STREAMS):
            options = {"input": LONG, "response_format": "pcm", "speed": 0.25}
            streams.enter_context(create(model="-", voice="alloy", **options))
        with pytest.raises(openai.RateLimitError, match="Try again"):
            client.audio.speech.create(model="-", voice="alloy", input="Hello")
    for _ in range(600):
        try:
            assert client.audio.speech.create(model="-", voice="alloy", input="Hello").content
            return
        except openai.RateLimitError:
            time.sleep(0.1)
    pytest.fail("The places were never freed.")


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ({"input": "a " * 2049}, 400, "at most 4096 characters"),
        ({"input": "a", "instructions": "a" * 66_000}, 413, "64 kB"),
        ({"input": " "}, 400, "nothing to say"),
        ({"voice": "en"}, 400, "“input”"),
        ({"input": "a", "speed": 5}, 400, "0.25 to 4"),
        ('{"input": "a", "speed": NaN}', 400, "0.25 to 4"),
        ({"input": "a", "response_format": "wma"}, 400, "'mp3'"),
        ({"input": "a", "voice": "nobody"}, 400, MARKUP),
        ('{"input": "\\ud800"}', 400, "JSON"),
        ("[" * 60_000, 400, "JSON"),
        (b"\xff", 400, "JSON"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_bad_request_is_explained_and_takes_no_place(port, body, status, message):
    for _ in range(MAX_STREAMS + 1):
        answer, content, _ = ask(port, body)
        assert answer == status
    assert message in json.loads(content)["error"]["message"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:1"}, 200),
        ({"Host": "[::1]"}, 200),
        ({"Host": "voices.test", "Origin": "https://voices.test"}, 200),
        ({"Host": "other.test"}, 403),
        ({"Host": "localhost.other.test"}, 403),
        ({"Host": "other.test@localhost"}, 403),
        ({"Host": "192.0.2.1"}, 403),
        ({"Host": "["}, 403),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Dest": "script"}, 403),
    ],
    ids=str,
)
def test_it_answers_only_to_its_own_names_and_pages(port, headers, status):
    assert ask(port, {"input": "a"}, **headers)[0] == status
    assert ask(port, path="/v1/audio/voices", **headers)[0] == status


def test_it_lists_its_voices_and_warns_of_guesses(client, port):
    assert [model.id for model in client.models.list()][1:] == [MARKUP]
    body = {"input": "Blorfing.", "voice": {"id": "UR"}, "speed": None, "response_format": None}
    warnings = ask(port, body)[2]["Voicewright-Warnings"]
    assert "blorfing" in unquote(warnings).lower()
    signs = " ".join(map(chr, range(0x4E00, 0x4E64)))
    warnings = ask(port, {"input": f"{SENTENCE} {signs}"})[2]["Voicewright-Warnings"]
    *listed, more = unquote(warnings).splitlines()
    assert len(warnings) < 3100 and more.endswith(f": {100 - len(listed)}.")


def test_a_port_that_is_taken_is_explained(cli, files):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        printed = cli("serve", files[0], "--port", taken.getsockname()[1], status=1)
    assert "another program is using it" in printed.err


def test_the_page_speaks_from_the_keyboard_and_keeps_text_as_text(port, tmp_path):
    with chromium(tmp_path) as page:
        page.driver.get(f"http://127.0.0.1:{port}/")
        page.until(page["speak"].is_enabled)
        assert page["text"].value_of_css_property("direction") == "ltr"
        page["text"].send_keys(SENTENCE, Keys.CONTROL, Keys.ENTER)
        page.until(lambda: page["audio"].get_property("currentTime") > 0)
        assert not page["warned"].is_displayed()
        page["save"].click()
        page.until((tmp_path / "downloads" / "speech.wav").exists)
        with wave.open(str(tmp_path / "downloads" / "speech.wav")) as saved:
            assert 1 < saved.getnframes() / saved.getframerate() < 5

        page["text"].clear()
        page.all("#voice option")[1].click()
        assert page["text"].value_of_css_property("direction") == "rtl"
        assert page["title"].text == MARKUP
        assert "<b>Anon</b>" in page["credits"].get_property("textContent")
        assert not page.all("img, b")
        assert not page.faults()
        page["text"].send_keys(" ")
        page["speak"].click()
        assert "nothing to say" in page.until(lambda: page["problem"].text)
        assert not page["result"].is_displayed()

        # A page from another origin, here a file, gets no answer.
        (tmp_path / "other.html").write_text("<p>", encoding="utf-8")
        page.driver.get((tmp_path / "other.html").as_uri())
        send = "fetch(arguments[0], {method: 'POST', body: '{}'}).catch(arguments[1])"
        page.driver.execute_async_script(send, f"http://127.0.0.1:{port}{SPEECH}")
        assert any("CORS" in fault["message"] for fault in page.faults())
