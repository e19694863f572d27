"""Made-up tables in the shapes that people publish, and each one's right reading."""

from collections import defaultdict

ABC = {"A": 1, "B": 0.25, "C": 0.25}  # A beats B and C, who draw.
CHAIN = {"A": 1, "B": 0.5, "C": 0}
THIRDS = {"w1": 1, "w2": 2 / 3, "w3": 1 / 3}
HALVES = {"w1": 1, "w2": 0.5, "w3": 0}


def lines(text):
    """A table written on one line, with " / " between its lines."""
    return text.replace(" / ", "\n") + "\n"


def means(table):
    """Each worker's or player's mean outcome."""
    outcomes = defaultdict(list)
    for worker, task, outcome in zip(table.workers, table.tasks, table.outcomes, strict=True):
        outcomes[worker].append(outcome)
        if table.games:
            outcomes[task].append(1 - outcome)
    return {name: sum(each) / len(each) for name, each in outcomes.items()}


def _three_games(header, won, drawn, lost):
    return f"{header} / A,B,{won} / B,C,{drawn} / C,A,{lost}"


_SPELLINGS = [
    ("home_team,away_team,home_score,away_score", "10,9", "1,1", "0,3"),
    ("team1,team2,score1,score2", "2.0,0.0", "1,1", "0,3"),
    ("HomeTeam,AwayTeam,FTHG,FTAG,FTR,HTR", "2,0,H,A", "1,1,D,H", "0,3,A,D"),
    ("Home,Away,HG,AG", "2,0", "1,1", "0,3"),
    ("home_team,away_team,home_score,away_score,result", "27,20,7", "3,3,0", "0,3,-3"),
    ("home,away,result", "1", "X", "2"),
    ("Team 1,Team 2,FT", "10 - 9", "1:1 (4-3)", "0–3 aet"),
    ("White,Black,Result", "1–0", "½-½", "0-1"),
    ("White,Black,Result", "+/-", "0.5-0.5", "0F-1F"),
    ("White,Black,Result", "1", "½", "0"),
    ("White Player #,Black Player #,Score", "1", "0.5", "0"),
    ("white_id,black_id,winner", "white", "draw", "black"),
    ("white_id,black_id,winner,status", "white,mate", ",stalemate", "black,resign"),
    ("white_username,black_username,white_result", "win", "agreed", "checkmated"),
    ("model_a,model_b,winner", "model_a", "both_bad", "model_b"),
    ("model_1,model_2,winner", "model_1", "tie (inconsistent)", "model_2"),
    ("model_a,model_b,winner_model_a,winner_model_b,winner_tie", "1,0,0", "0,0,1", "0,1,0"),
    ("home,away,home_win,draw", "True,False", "False,True", "False,False"),
    ("left,right,winner", "1", "0.5", "0"),
    ("left,right,winner", "L", "equal", "R"),
    ("team,opponent,result", "W", "D", "L"),
    ("team_id,opp_id,game_location,game_result", "A,W", "H,T", "H,L"),
    ("team,opponent,score,opp_score", "1,0", "1,1", "0,1"),
    ("team,opponent,goals_for,goals_against", "2,0", "1,1", "0,1"),
    ("model_a,model_b,winner", "Model A", "tie_both_bad", "Model B"),
    ("model_a,model_b,win_a,win_b,tie,both_bad", "1,0,0,0", "0,0,0,1", "0,1,0,0"),
    ("generator_1,generator_2,preference", "1.0", "1.5", "2.0"),
    ("R_fighter,B_fighter,Winner", "Red", "Draw", "Blue"),
    ("blue_team,red_team,winner", "blue", "draw", "red"),
]

# Each has the table, the keywords that it needs, its number of observations and the rows' means.
GAMES = [
    *((_three_games(*spelling), {}, 3, ABC) for spelling in _SPELLINGS),
    (_three_games("p,q,pts", 1, 0.5, 0), {"left": "p", "right": "q", "winner": "pts"}, 3, ABC),
    (_three_games("home,away,away_win", 0, 0.5, 1), {"winner": "away_win"}, 3, ABC),
    (_three_games("home,away,FTR", "H", "D", "A"), {"left": "away"}, 3, ABC),
    (_three_games("home,away,FT", "2-0", "1-1", "0-1"), {"left": "away"}, 3, ABC),
    (_three_games("home,away,HG,AG", "2,0", "1,1", "0,1"), {"left": "away"}, 3, ABC),
    (_three_games("p1,p2,r1,r2", "1,0", "0.5,0.5", "0,1"), {"winner": "r1"}, 3, ABC),
    ("home_id,home_name,away_id,away_name,winner / 1,A,2,B,A / 2,B,3,C,B", {}, 2, CHAIN),
    ("w_name,w_id,l_name,l_id / A,1,B,2 / B,2,C,3", {"winner": "w_name"}, 2, CHAIN),
    ("home,away,HG,AG,status / A,B,1,0,over / B,C,1,0,over / C,A,0,0,SCHEDULED", {}, 2, CHAIN),
    ("home,away,HG,AG,note / A,B,1,0,* / B,C,1,0,postponed", {}, 2, CHAIN),
    ("home,away,HG,AG,finished / A,B,1,0,true / B,C,1,0,true / C,A,0,0,false", {}, 2, CHAIN),
    ("home,away,score / A,B,1-0 / B,C,1-0 / C,A,P - P", {}, 2, CHAIN),
    ("winner,loser,result / A,B,W / B,C,D / A,C,W", {}, 3, ABC),
    ("winner,loser,tie_break / A,B,0 / B,C,1 / A,C,0", {}, 3, CHAIN),
    ("winner,loser,WPts,LPts / A,B,5,9 / B,C,7,7 / A,C,5,2", {}, 3, CHAIN),
    ("winner,loser,n / A,B,1 / A,B,2 / B,C,3 / B,C,4 / A,C,5", {}, 5, CHAIN),
    (",1,2,3,4 / 1,0,1,1,1 / 2,0,0,1,0 / 3,0,0,0,1 / 4,0,1,0,0", {}, 6,
     {"1": 1} | dict.fromkeys("234", 1 / 3)),
    ("Black,White,Result / B,A,1-0 / C,B,½-½ / A,C,0-1", {"left": "Black"}, 3, ABC),
    ("White,Black,Result / A,B,1-0 / B,C,1-0 / C,A,* / C,B,0-0 / A,C,1-0", {}, 3, CHAIN),
    ("home,away,HG,AG / A,B,1,0 / B,C,1,0 / C,A,NA,NA / A,C,1,0", {}, 3, CHAIN),
    ("home,away,FTR / A,B,H / A,C,A / B,C,D", {}, 3, {"A": 0.5, "B": 0.25, "C": 0.75}),
    ("model_a,model_b,winner / x,y,A / z,y,B", {}, 2, {"x": 1, "y": 0.5, "z": 0}),
    ("winner,loser,draw / A,B,0 / B,C,1 / A,C,", {}, 3, ABC),
    ("winner,loser,result / A,B,win / B,C,draw / A,C,win", {}, 3, ABC),
    ("winner,loser,score / A,B,2-0 / B,C,1-1 / A,C,1-1 (4-3)", {}, 3, ABC),
    ("winner,loser,score / A,B,6-0 6-0 / B,C,3-3 / A,C,W/O", {}, 3, CHAIN),
    ("winner,loser,outcome / A,B,1 / B,C,0.5 / A,C,1", {}, 3, ABC),
    ("winner,loser,level / A,B,no / B,C,yes / A,C,no", {"draw": "level"}, 3, ABC),
    ("winner,loser,draw / A,B,3.1 / B,C,3.4 / A,C,2.9", {}, 3, CHAIN),
    ("day,winner,loser,count / 1,A,B,1 / 1,B,A,9 / 2,A,B,0", {}, 10, {"A": 0.1, "B": 0.9}),
    ("winner,loser,weight / A,B,1 / B,A,9", {}, 10, {"A": 0.1, "B": 0.9}),
    ("winner,loser,weight / A,B,light / B,C,heavy / A,C,light", {}, 3, CHAIN),
    ("match_num,winner,loser,x / 300,A,B,a / 299,B,C,a / 7,A,C,a", {}, 3, CHAIN),
    ("winner,loser,year / A,B,2001 / B,A,2009", {}, 2, {"A": 0.5, "B": 0.5}),
    ("winner,loser,match_weight / A,B,1 / B,A,9", {}, 10, {"A": 0.1, "B": 0.9}),
    ("left,right,winner,battle_count / A,B,A,1 / B,A,B,9", {}, 10, {"A": 0.1, "B": 0.9}),
    ("winner,loser,how / A,B,mate / B,C,Draw / A,C,time", {}, 3, ABC),
    ("winner,loser,ended_in_draw / A,B,0 / B,C,1 / A,C,0", {}, 3, ABC),
    ("home,away,home_win,kind / A,B,1,x / B,C,0,tie / C,A,0,x", {}, 3, ABC),
    ("winner,loser,status / A,B,ok / B,C,abandoned / C,A,cancelled / A,C,ok", {}, 3, CHAIN),
    ("n,winner,loser / 1,A,B / 2,B,C / 3,A,C", {}, 3, CHAIN),
    ("player,opponent,wins,losses,games / A,B,3,1,4", {}, 4, {"A": 0.75, "B": 0.25}),
    ("player1,player2,win1,win2,ties / A,B,5,1,2", {}, 8, {"A": 0.75, "B": 0.25}),
    *(
        ("winner_id,winner_name,loser_id,loser_name,draw_size / 1,A,2,B,8 / 1,A,3,C,8 / 2,B,3,C,8",
         keywords, 3, CHAIN)
        for keywords in ({"winner": "winner_name"}, {"loser": "loser_name"})
    ),
    ("winner,winner_id,loser_id / x,A,B / x,A,C / y,B,C", {}, 3, CHAIN),
    (",A,B,C / A,,1,1 / B,0,,0.5 / C,0,0.5,", {}, 3, ABC),
    (",C,B,A / A,1,1,- / B,=,-, / C,-,,", {}, 3, ABC),
    ("Rank,Name,Elo,1,2,3,Pts / 1,A,2700,*,1,1,2 / 2,B,2600,0,*,½,½ / 3,C,9,0,½,*,½", {}, 3, ABC),
    ("Team,1,2,3 / A,0,1,1 / B,0,0,0.5 / C,0,0.5,0", {}, 3, ABC),
    ("Home,a.,b.,c. / A,—,2–1,1–0 / B,0–1,—,0-0 / C,0-4,2-2,—", {}, 6, ABC),
    (",A,B / A,X,1 ½ / B,0 ½,X", {"layout": "crosstable"}, 2, {"A": 0.75, "B": 0.25}),
]  # fmt: skip

_TOLOKA = "INPUT:image,OUTPUT:note,OUTPUT:result,GOLDEN:result,ASSIGNMENT:worker_id"
ANSWERS = [
    ("id,q1,q2,q3,q4 / KEY,A,C,F,F / w1,A,C,F,F / w2,A,B,T,F / w3,B,B,T,T", {}, 12, HALVES),
    ("id,q1,q2,score / w1,T,F,2 / w2,T,T,1 / w3,F,T,0 / Answer Key,T,F,2", {}, 6, HALVES),
    ("id,name,q1,q2 / ,key,1,0 / w1,Al,1,0 / w2,Bo,1,1 / w3,Cy,0,1", {}, 6, HALVES),
    ("id,sex,q1,q2 / 000,,2,3 / w1,1,2,3 / w2,2,2,4 / w3,1,1,1", {"key": "000"}, 6, HALVES),
    ("id,q1,q2 / Right answer,T,F / w1,T,F / w2,T,T / w3,F,T", {}, 6, HALVES),
    ("id,q1,q2 / Scoring key,1,0 / w1,1,0 / w2,1,1 / w3,0,1", {}, 6, HALVES),
    ("id,warmup,q1,q2 / w1,1,1,1 / w2,1,1,0 / w3,1,0,0", {}, 9, THIRDS),
    ("question,key,w1,w2,w3 / q1,A,A,A,B / q2,F,F,T,T", {}, 6, HALVES),
    ("q1,q2 / 1,1 / 1,0 / 0,0", {}, 6, {"1": 1, "2": 0.5, "3": 0}),
    ("a,b,c / 1,1,1 / 1,1,1 / 0,0,0", {"layout": "wide"}, 9, {"1": 1, "2": 1, "3": 0}),
    ("1,1,0,0 / 0,0,0,0", {}, 8, {"1": 0.5, "2": 0}),
    ("q1,q2,q3,name / 1,1,1,w1 / 1,1,0,w2 / 1,0,0,w3", {}, 9, THIRDS),
    ("arc,mmlu,gsm,who / 1,1,1,w1 / 1,1,0,w2 / 0,0,1,w3", {}, 9, THIRDS),
    ("rank,name,q1,q2 / 1,w1,1,1 / 2,w2,1,0 / 3,w3,0,0", {}, 6, HALVES),
    ("q1,q2 / w1,1,1 / w2,1,0 / w3,0,0", {}, 6, HALVES),
    ("model,a,b,avg_score,Overall / w1,1,1,1,0.9 / w2,1,0,0.5,0.4 / w3,0,0,0,0", {}, 6, HALVES),
    ("id,q1,q2,Average / w1,1,1,1 / w2,1,0,0.5 / w3,0,0,0", {"layout": "wide"}, 6, HALVES),
    ("id,age,sex,q1,q2,total / w1,20,F,1,1,2 / w2,31,M,1,0,1 / w3,20,F,0,0,0", {}, 6, HALVES),
    ("id,gender,q1,q2 / w1,0,1,1 / w2,1,1,0 / w3,1,0,0", {"ignore": "gender"}, 6, HALVES),
    ("id,a,b,q1,q2 / w1,0,1,1,1 / w2,1,1,1,0 / w3,1,0,0,0", {"ignore": "a,b"}, 6, HALVES),
    ("id,q1,q2,q3 / 1,1,1,1 / 2,1,0,0 / 3,0,0,0", {"ignore": "2"}, 6, {"1": 1, "3": 0}),
    ("id,1,2,3 / w2,0,1,1 / w3,0,0,1 / w4,0,0,0", {}, 9, {"w2": 2 / 3, "w3": 1 / 3, "w4": 0}),
    ("id,a,b,c,d / w1,,1,1,1 / w2,0,,1,1 / w3,0,0,,1", {}, 9, THIRDS),
    ("id,dept,q1,q2 / ANS,ANS,A,F / w1,x,A,F / w2,x,A,T / w3,y,B,T", {}, 6, HALVES),
    ("model,two_sum,mean_error,race / w1,1,1,1 / w2,0,1,1 / w3,1,0,0", {}, 9, THIRDS),
    ("model,org,licence,arc,mmlu / w1,x,mit,1,1 / w2,x,mit,1,0 / w3,z,mit,0,0", {}, 6, HALVES),
    ("id,q1,q2,q3 / w1,1,1,1 / w2,0,1,1 / w3,0,0,1", {}, 9, THIRDS),
    ("worker,task,correct,count / w1,t,1,9 / w1,t,0,1", {}, 10, {"w1": 0.9}),
    ("worker,task,correct,n / w1,t,1,9 / w1,t,0,1", {}, 10, {"w1": 0.9}),
    ("model,task,score,n / m,t,1,100 / m,u,0,900", {}, 2, {"m": 0.5}),
    ("worker,task,correct,task_weight / w1,t,1,1 / w1,u,0,9", {}, 10, {"w1": 0.1}),
    ("worker,task,correct,key / w1,t,1,a / w1,u,0,b", {}, 2, {"w1": 0.5}),
    ("id,item,resp / w1,q,1 / w2,q,1 / w2,r,0 / w3,r,0", {}, 4, HALVES),
    ("user_id,question_id,user_answer,correct_answer / w1,q,b,b / w3,q,c,b", {}, 2,
     {"w1": 1, "w3": 0}),
    ("worker,task,topic,topic_gold / w1,q,b,b / w3,q,c,b", {"label": "topic"}, 2,
     {"w1": 1, "w3": 0}),
    ("id,q1,q2,q3,capitals / w1,1,1,1,1 / w2,1,0,0,1 / w3,0,0,0,0", {}, 12, HALVES),
    ("id,q1,q2 / KEY,T,F / w1,true,false / w2,True,True / w3,no,yes", {}, 6, HALVES),
    ("quiz,name,q1,q2,q3 / x,w1,✓,✓,✓ / x,w2,✓,✓,✗ / x,w3,✓,✗,✗", {}, 9, THIRDS),
    (f"{_TOLOKA} / u,,0,0,w1 / ,,,, / u,hm,1,0,w2 / v,,1,1,w2 / x,,1,,w2 / v,,0,1,w3",
     {}, 4, HALVES),
    ("HITId,WorkerId,Input.gold,Answer.label,Approve,Reject / t,w1,x,x / t,w2,x,y / u,w2,y,y / "
     "t,w3,x,y", {}, 4, HALVES),
]  # fmt: skip

# Tables that stop the reader: the cause, and the means under the first flags that it prints.
UNCLEAR = [
    ("id,gender,q1,q2 / w1,0,1,1 / w2,1,1,0 / w3,1,0,0", "may be a covariate", HALVES),
    ("id,esl,q1,q2 / w1,0,1,1 / w2,1,1,0 / w3,1,0,0", "'esl' would be scored", HALVES),
    ("id,male,q1,q2,income / w1,0,1,1,30 / w2,1,1,0,20 / w3,1,0,0,9", "'male'", HALVES),
    ("model,a,math_avg,b / w1,1,0.2,1 / w2,1,0.9,0 / w3,0,0.9,0", "may be a summary", HALVES),
    ("id,q1,q2,x / a,1,0,0.5 / b,0,1,0.5 / c,1,0,0.5 / d,0,1,0.5", "'x' would be scored",
     dict.fromkeys("abcd", 0.5)),
    ("id,q1,q2 / w1,1,1 / w2,1,0 / w3,0,0 / Mean,0.7,0.3", "looks like a summary", HALVES),
    ("id,q1,q2 / Points,1,1 / w1,1,1 / w2,1,0 / w3,0,0 / % correct,67%,33%", "'Points'", HALVES),
    ("id,q1,q2 / KEY_B,T,F / w1,T,F / w2,T,T / w3,F,T", "may be the key", HALVES),
    ("id,q1,q2 / ,A,F / w1,A,F / w2,A,T / w3,B,T", "may be the key", HALVES),
    ("id,q1,q2,q3,esl / w1,1,1,1,0 / w2,1,1,0,0 / w3,1,0,0,1", "'esl' would be scored", THIRDS),
    (",A,B,C,Total / A,-,1,1,2 / B,0,-,1,1 / C,0,0,-,0 / Total,0,1,2,3", "'Total' has", CHAIN),
    ("id,q1,q2 / gold,1,0 / w1,1,0 / w2,1,1 / w3,0,1", "may be the key", HALVES),
    ("id,q1,q2 / Teacher,T,F / w1,T,F / w2,T,T / w3,F,T", "may be the key", HALVES),
    ("id,q1,q2 / w1,T,F / w2,T,T / w3,F,T / Exam key A,T,F", "may be the key", HALVES),
    ("id,q1,q2 / w1,1,1 / w2,1,0 / w3,0,0 / Class average,0.7,0.3", "like a summary", HALVES),
    ("id,q1,q2 / Points Possible,1,1 / w1,1,1 / w2,1,0 / w3,0,0", "like a summary", HALVES),
    ("id,q1,q2,pass@1 / w1,1,1,1 / w2,1,0,0.5 / w3,0,0,0", "may be a summary", HALVES),
    ("id,a,b,c,passed / w1,1,1,1,1 / w2,1,1,0,1 / w3,0,0,1,0", "no worker column", THIRDS),
    ("left,right,winner,Anzahl / A,B,A,1 / A,B,B,9", "a count or", {"A": 0.1, "B": 0.9}),
    ("w1,1,1 / w2,1,0 / w3,0,0", "looks like outcomes", HALVES),
    ("q1,q2,freq / 1,0,9 / 0,0,3", "outside", {"1": 0.5, "2": 0}),
    ("who,what,good / w1,q,1 / w2,q,1 / w2,r,0 / w3,r,0", "on line 3 too", HALVES),
    ("row,annot,img,good,conf / 1,w1,q,1,0.5 / 2,w2,q,1,0.2 / 3,w2,r,0,0.9 / 4,w3,r,0,0.1",
     "who answered what", HALVES),
    ("u,i,y / 7,3,1 / 7,4,0 / 8,3,0 / 8,4,0", "on line 2 too", {"7": 0.5, "8": 0}),
    ("w2,q,1 / w2,r,0 / w1,q,1 / w3,r,0", "start the file with a header", HALVES),
    ("id,item,resp / w1,q,1 / w3,r,0", "no worker column", {"w1": 1, "w3": 0}),
    ("who,what,label,gold / w1,q,0,0 / w2,q,0,0 / w2,r,0,1 / w3,r,0,1", "no worker", HALVES),
    ("worker,task,pet,pet_gold,trust / w1,q,a,a,0.1 / w1,r,a,a,0.1 / w3,q,b,a,0.9", "no outcome",
     {"w1": 1, "w3": 0}),
    ("who,what,was_correct,error / w1,q,1,0 / w2,q,1,0 / w2,r,0,1 / w3,r,0,1", "line 3", HALVES),
    ("id,a,a_stderr,b,b_stderr / w1,1,.1,1,.2 / w2,1,.1,0,.1 / w3,0,.2,0,.3", "a summary", HALVES),
    ("id,a,b,gender_code / w1,1,1,0 / w2,1,0,1 / w3,0,0,1", "may be a covariate", HALVES),
    ("id,a,b,open / w1,1,1,no / w2,.5,.5,yes / w3,0,0,yes", "may be a covariate", HALVES),
    ("id,q1,q2,q3,is_local / w1,1,1,1,0 / w2,1,1,0,0 / w3,1,0,0,1", "a covariate", THIRDS),
    ("id,q1,q2,q3,theta / w1,1,1,1,.1 / w2,1,1,0,.4 / w3,1,0,0,.9", "a covariate", THIRDS),
    ("Surname,Email,Q. 1 /1.00,Q. 2 /1.00 / Li,w1,1,1 / Li,w2,1,0 / Wu,w3,0,0 / Average,,.7,.3",
     "on line 2 too", HALVES),
    ("id,q1,q2 / expected,T,F / w1,T,F / w2,T,T / w3,F,T", "may be the key", HALVES),
    (_three_games("a,b,a_score,b_score", "1,0", "1,1", "0,1"), "who answered what", ABC),
    (_three_games("home,away,home_win,away_win", "1,0", "0,0", "0,1"), "neither side", ABC),
    ("x1,x2,win1,win2,tied / A,B,5,1,2 / B,A,0,0,0", "outside", {"A": 0.75, "B": 0.25}),
    (_three_games("home,away,result", 1, 0, -1) + " / B,A,-1", "a loss or a missing value",
     {"A": 1, "B": 1 / 6, "C": 0.25}),
    ("winner,loser,is_tie_result / A,B,0 / B,C,1 / A,C,0", "may mark draws", ABC),
    ("winner,loser,winner_goals,loser_goals / A,B,2,0 / B,C,1,1 / A,C,1,0", "same score", ABC),
    ("winner_id,loser,loser_no / 1,B,2 / 2,C,3", "the other ids", {"1": 1, "2": 0.5, "3": 0}),
    ("worker,task,response / w1,q,1 / w2,q,1 / w2,r,0 / w3,r,0", "labels and not", HALVES),
    ("worker,task,correct,outcome / w1,q,1,x / w3,q,0,y", "could each", {"w1": 1, "w3": 0}),
    (_three_games("p,q,pts", 1, 0.5, 0), "not a number", ABC),
    (_three_games("Heim,Gast,Tore H,Tore G", "2,0", "1,1", "0,3"), "outside", ABC),
    (_three_games("Heim,Gast,Ende", "2:0", "1:1", "0:3"), "not a number", ABC),
    ("victor,victim / A,B / A,C / B,C", "expected worker", CHAIN),
    (_three_games("left,right,winner", 1, 1, 0), "could mean either side", CHAIN),
    ("away,home,FT / B,A,2-0 / C,B,1-1 / A,C,0-3", "either could lead", ABC),
    ("day,winner,loser,n / 1,A,B,1 / 2,B,A,9", "a count or a weight", {"A": 0.1, "B": 0.9}),
    ("winner,loser,games / A,B,1 / B,A,4 / B,A,5", "a count or a weight", {"A": 0.1, "B": 0.9}),
    ("winner,loser,Anzahl / A,B,1 / B,A,9", "a count or a weight", {"A": 0.1, "B": 0.9}),
    ("winner,loser,weight / A,B,0.1 / B,A,0.9", "only whole counts", {"A": 0.5, "B": 0.5}),
    ("winner,loser,draw / A,B,nein / B,C,nein / A,C,ja", "may mark draws", CHAIN),
    ("winner_name,loser_id / A,12 / B,12", "names and the other ids", {"A": 1, "B": 1, "12": 0}),
    (",A,B / A,0,3 / B,1,0", "the same players", {"A": 0.75, "B": 0.25}),
    ('{"w1": [1, 1], "w2": [1, 0], "w3": [0, 0]}', "workers or tasks", HALVES),
]  # fmt: skip
